#include "thin_lens.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <tuple>

namespace phasorblur::testing {
namespace {

struct Offset {
    double u;
    double v;
};

/// The points of a square grid that lie in the unit disc. The grid is turned, so that it does not
/// beat with the pixels.
std::vector<Offset> aperture() {
    constexpr int steps = 13;
    std::vector<Offset> points;
    for (int j = -steps; j <= steps; ++j) {
        for (int i = -steps; i <= steps; ++i) {
            const Offset point{(0.85 * i - 0.5268 * j) / steps, (0.5268 * i + 0.85 * j) / steps};
            if (std::hypot(point.u, point.v) <= 1) points.push_back(point);
        }
    }
    return points;
}

int nearest_within(double position, int size) {
    return static_cast<int>(std::clamp(position + 0.5, 0.0, size - 1.0));
}

}  // namespace

Field::Field(int columns, int rows, int planes)
    : width(columns),
      height(rows),
      channels(planes),
      samples(std::size_t{1} * columns * rows * planes) {}

Field::Field(int columns, int rows, const Paint& paint) : Field(columns, rows) {
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) (*this)(x, y) = static_cast<float>(paint(x, y));
    }
}

Field Field::noise(int columns, int rows, int planes) {
    Field field(columns, rows, planes);
    std::mt19937 random(1);
    for (float& sample : field.samples) sample = static_cast<float>(random() >> 8) * 0x1p-24F;
    return field;
}

View Field::view() {
    return View::interleaved(samples.data(), width, height, channels, Sample::f32);
}
ConstView Field::view() const {
    return ConstView::interleaved(samples.data(), width, height, channels, Sample::f32);
}

// From the point (u, v) of the aperture, what lies at (x, y) appears at (x, y) + radius · (u, v).
Shot::Shot(int width, int height, const std::vector<CutOut>& cut_outs)
    : sharp(width, height), radii(width, height), through_lens(width, height) {
    std::vector<Field> paint;  // negative where a cut-out is absent
    paint.reserve(cut_outs.size());
    for (const CutOut& cut_out : cut_outs) {
        paint.emplace_back(width, height, [&](int x, int y) {
            return cut_out.covers(x, y) ? cut_out.light(x, y) : -1;
        });
    }
    const auto trace = [&](int x, int y, Offset from) {
        for (std::size_t i = 0;; ++i) {
            const CutOut& cut_out = cut_outs[i];
            const double row = (y - cut_out.radius * from.v) / (1 + cut_out.slope * from.v);
            const double radius = cut_out.radius + cut_out.slope * row;
            const float light =
                paint[i](nearest_within(x - radius * from.u, width), nearest_within(row, height));
            if (light >= 0) return std::pair{light, static_cast<float>(radius)};
        }
    };

    const std::vector<Offset> points = aperture();
    for (int y = 0; y < height; ++y) {
        for (int x = 0; x < width; ++x) {
            std::tie(sharp(x, y), radii(x, y)) = trace(x, y, {0, 0});
            double sum = 0;
            for (const Offset point : points) sum += trace(x, y, point).first;
            through_lens(x, y) = static_cast<float>(sum / static_cast<double>(points.size()));
        }
    }
}

FocusMap describe_map(const Field& map, MapKind kind) {
    FocusMap about{kind, map.width, map.height};
    about.include(map.view());
    return about;
}

Field focused(const Field& image, const Field& map, const FocusMap& about, const Options& options,
              const Kernel& kernel, Alpha alpha) {
    Field result(image.width, image.height, image.channels);
    FocusPlan(kernel, {image.width, image.height, image.channels, {Sample::f32, alpha}}, about,
              options)
        .run(image.view(), map.view(), result.view());
    return result;
}

Field focused(const Field& image, const Field& radii, const Options& options) {
    return focused(image, radii, describe_map(radii), options);
}

Field blurred(const Field& image, const Options& options, const Kernel& kernel) {
    Field result(image.width, image.height, image.channels);
    Plan(kernel, {image.width, image.height, image.channels}, options)
        .run(image.view(), result.view());
    return result;
}

double largest_difference(const Field& a, const Field& b, Rect part) {
    double largest = 0;
    for (int y = part.y; y < part.y + part.height; ++y) {
        for (int i = 0; i < part.width * a.channels; ++i) {
            const double difference = std::abs(a(part.x, y, i) - b(part.x, y, i));
            largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
        }
    }
    return largest;
}

double largest_difference(const Field& a, const Field& b) {
    return largest_difference(a, b, {0, 0, a.width, a.height});
}

double psnr(const Field& a, const Field& b) {
    const auto shade = [](double light) { return std::sqrt(std::clamp(light, 0.0, 1.0)); };
    double squares = 0;
    for (std::size_t i = 0; i < a.samples.size(); ++i)
        squares += std::pow(shade(a.samples[i]) - shade(b.samples[i]), 2);
    return -10 * std::log10(squares / static_cast<double>(a.samples.size()));
}

}  // namespace phasorblur::testing
