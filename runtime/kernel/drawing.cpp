#include "kernel/drawing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "kernel/blades.hpp"

namespace phasorblur::detail {
namespace {

/// The normal distribution's CDF and that function's integral, to 2e-9, by cubic Hermite
/// interpolation. A drawing needs tens of thousands of them.
class Normal {
public:
    static const Normal& table() {
        static const Normal normal;
        return normal;
    }

    [[nodiscard]] double cdf(double z) const { return z >= zero_sigma ? 1 : at(z, 1); }
    [[nodiscard]] double cdf_integral(double z) const { return z >= zero_sigma ? z : at(z, 0); }

private:
    static constexpr int knots_per_sigma = 32;
    static constexpr int knots = 2 * static_cast<int>(zero_sigma) * knots_per_sigma + 2;

    Normal() {
        for (int i = 0; i < knots; ++i) {
            const double z = static_cast<double>(i) / knots_per_sigma - zero_sigma;
            const double density = std::exp(-z * z / 2) / std::sqrt(2 * pi);
            const double below = std::erfc(-z / std::sqrt(2.0)) / 2;
            derivatives_[i] = {z * below + density, below, density};
        }
    }

    [[nodiscard]] double at(double z, int order) const {
        if (z <= -zero_sigma) return 0;
        const double position = (z + zero_sigma) * knots_per_sigma;
        const auto knot = static_cast<int>(position);
        const double t = position - knot;
        const double* left = &derivatives_[knot][order];
        const double* right = &derivatives_[knot + 1][order];
        const double rise = right[0] - left[0];
        const double bow =
            (1 - t) * (left[1] / knots_per_sigma - rise) - t * (right[1] / knots_per_sigma - rise);
        return left[0] + t * (rise + (1 - t) * bow);
    }

    std::array<std::array<double, 3>, knots> derivatives_{};  // of the integral, at each knot
};

/// How the Gaussian distributes the light at one position over a line of taps, from -half to half.
class Spread {
public:
    Spread(double sigma, int half) : sigma_(std::max(sigma, 1e-9)), half_(half) {}

    /// The taps that light between these positions reaches.
    [[nodiscard]] Range taps_of(double from, double to) const {
        const double margin = last_sigma * sigma_ + 0.5;
        return Range{static_cast<Index>(std::ceil(from - margin)),
                     static_cast<Index>(std::floor(to + margin)) + 1}
            .within({-half_, half_ + 1});
    }

    /// Each tap's share of a point of light at `position`.
    void of_point(double position, Range taps, Line& shares) const {
        differences(position, taps, shares, [&](double z) { return normal_->cdf(z); });
    }
    /// The same for a unit step: uniform light from `position` on.
    void of_step(double position, Range taps, Line& shares) const {
        differences(position, taps, shares,
                    [&](double z) { return sigma_ * normal_->cdf_integral(z); });
    }

private:
    /// The mean over a tap is the difference of an integral between its two edges.
    template <typename Integral>
    void differences(double position, Range taps, Line& shares, const Integral& integral) const {
        const auto before = [&](Index tap) {
            return integral((static_cast<double>(tap) - 0.5 - position) / sigma_);
        };
        shares.resize(taps.size());
        double last = before(taps.begin);
        for (int i = 0; i < taps.size(); ++i) {
            const double next = before(taps.begin + i + 1);
            shares[i] = next - last;
            last = next;
        }
    }

    const Normal* normal_ = &Normal::table();
    double sigma_;
    int half_;
};

/// What a point of light draws, before it is rounded to floats.
struct Canvas {
    Canvas(const Drawing& drawing, Point own_half)
        : half(own_half),
          width(2 * half.x + 1),
          across(drawing.across.sigma, half.x),
          down(drawing.down.sigma, half.y),
          light(static_cast<std::size_t>(width) * (2 * half.y + 1)) {}

    double* row(Index y) { return &light[(y + half.y) * width + half.x]; }

    /// Adds the product of two lines, which start at this corner.
    void add(Index left, const Line& columns, Index top, const Line& rows, double weight) {
        for (std::size_t j = 0; j < rows.size() && !columns.empty(); ++j) {
            double* to = row(top + static_cast<Index>(j)) + left;
            const double fraction = weight * rows[j];
            for (std::size_t i = 0; i < columns.size(); ++i) to[i] += fraction * columns[i];
        }
    }

    Point half;
    int width;
    Spread across;
    Spread down;
    Line light;
};

/// Where the next piece of an edge must end, as a fraction of the edge's `extent`, for two-point
/// quadrature to be accurate on it. With a nearly hard rim the integrand has a kink at each
/// boundary between taps.
double end_of_piece(double done, double start, double extent, double sigma) {
    if (extent == 0) return 1;
    const double end = done + std::max(sigma, sigma > 0 ? 0.125 : 1) / std::abs(extent);
    if (sigma >= 0.5) return end;
    const double border = std::round(start + done * extent + std::copysign(1e-9, extent)) +
                          std::copysign(0.5, extent);
    return std::min(end, std::max((border - start) / extent, done + 1e-12));
}

/// By Green's theorem, each element of the rim adds light to everything on its right, in proportion
/// to how far it descends. So the rim is drawn as steps along each row, and a running sum fills the
/// shape.
void draw_blades(const Drawing& drawing, Canvas& canvas) {
    const Scale across = drawing.across;
    const Scale down = drawing.down;
    const double slack = 4e-4 * std::min(std::max(across.sigma, 1.0) / std::max(across.radius, 4.0),
                                         std::max(down.sigma, 1.0) / std::max(down.radius, 4.0));
    Vector<Offset> rim = rim_of(drawing.shape.aperture, slack);
    for (Offset& corner : rim) corner = {corner.x * across.radius, corner.y * down.radius};

    Line steps;
    Line rows;
    const auto add_element = [&](Offset at, double descent) {
        const Range columns = canvas.across.taps_of(at.x, at.x + 1);
        canvas.across.of_step(at.x, columns, steps);
        std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
        const Range reached = canvas.down.taps_of(at.y, at.y);
        canvas.down.of_point(at.y, reached, rows);
        canvas.add(columns.begin, steps, reached.begin, rows, descent);
    };
    Offset start = rim.back();
    for (const Offset corner : rim) {
        const Offset extent{corner.x - start.x, corner.y - start.y};
        for (double done = 0, end = 0; done < 1; done = end) {
            end = std::min({1.0, end_of_piece(done, start.x, extent.x, across.sigma),
                            end_of_piece(done, start.y, extent.y, down.sigma)});
            for (const double side : {-1, 1}) {  // Gauss-Legendre
                const double fraction = (done + end + side * (end - done) / std::sqrt(3.0)) / 2;
                add_element({start.x + fraction * extent.x, start.y + fraction * extent.y},
                            (end - done) * extent.y / 2);
            }
        }
        start = corner;
    }
    for (auto row = canvas.light.begin(); row != canvas.light.end(); row += canvas.width)
        std::partial_sum(row, row + canvas.width, row);
}

/// Each of the picture's pixels is a uniform square: the difference of two steps in each direction.
void draw_picture(const Drawing& drawing, Canvas& canvas) {
    const Picture& picture = drawing.shape.picture;
    struct Shares {
        Index first;
        Line weights;
    };
    const auto shares_of = [&](const Spread& spread, Scale scale, int count) {
        const double pixel = drawing.shape.pixel * scale.radius;
        Vector<Shares> all(count);
        Line beyond;
        for (int i = 0; i < count; ++i) {
            const double from = (i - count / 2.0) * pixel;
            const Range taps = spread.taps_of(from, from + pixel);
            all[i].first = taps.begin;
            spread.of_step(from, taps, all[i].weights);
            spread.of_step(from + pixel, taps, beyond);
            for (int k = 0; k < taps.size(); ++k) all[i].weights[k] -= beyond[k];
        }
        return all;
    };
    const Vector<Shares> across = shares_of(canvas.across, drawing.across, picture.width);
    const Vector<Shares> down = shares_of(canvas.down, drawing.down, picture.height);

    Line mixed(picture.width);
    for (Index j = -canvas.half.y; j <= canvas.half.y; ++j) {
        std::fill(mixed.begin(), mixed.end(), 0.0);
        for (int y = 0; y < picture.height; ++y) {
            const auto k = static_cast<std::size_t>(j - down[y].first);
            if (j < down[y].first || k >= down[y].weights.size()) continue;
            const double weight = down[y].weights[k];
            const float* values = &picture.at(0, y);
            for (int x = 0; x < picture.width; ++x) mixed[x] += weight * values[x];
        }
        for (int x = 0; x < picture.width; ++x) {
            double* to = canvas.row(j) + across[x].first;
            for (const double weight : across[x].weights) *to++ += mixed[x] * weight;
        }
    }
}

}  // namespace

TapGrid draw_aperture(const Drawing& drawing) {
    const Point half{static_cast<int>(drawing.reach().x), static_cast<int>(drawing.reach().y)};
    TapGrid grid(half);
    if (half.x + half.y == 0) {
        grid.at(0, 0) = 1;
        return grid;
    }
    Canvas canvas(drawing, half);
    drawing.shape.picture.values.empty() ? draw_blades(drawing, canvas)
                                         : draw_picture(drawing, canvas);

    // Subtracting a floor ends the tails along the shape's own contour, rather than on a square.
    Line& light = canvas.light;
    const auto sum = [&] { return std::accumulate(light.begin(), light.end(), 0.0); };
    const double floor = (drawing.exact ? 4e-6 : 2e-3) * sum() / static_cast<double>(light.size());
    for (double& tap : light) tap = std::max(tap - floor, 0.0);
    const double gain = 1 / sum();
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i)
            grid.at(-i, -j) = static_cast<float>(gain * canvas.row(j)[i]);
    }
    grid.symmetrise();
    return grid.trimmed();
}

}  // namespace phasorblur::detail
