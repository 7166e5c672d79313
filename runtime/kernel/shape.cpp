// Checks apertures and point spread functions, and prepares their pictures.
#include "kernel/shape.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/checks.hpp"
#include "kernel/blades.hpp"
#include "kernel/drawing.hpp"

namespace phasorblur::detail {
namespace {

[[noreturn]] void refuse_shape(const std::string& cause) {
    throw Error(Error::Code::invalid_kernel, cause);
}

void check_aperture(const Aperture& aperture) {
    if (aperture.blades != 0) check_range("the number of blades", aperture.blades, 3, max_blades);
    check_range("rotation", aperture.rotation, -1e6, 1e6);
    check_range("roundness", aperture.roundness, 0, 1);
    check_range("softness", aperture.softness, 0, 1);
}

/// Half the size, in pixels, of the least centred rectangle that holds all its light.
Offset lit_half(const Picture& picture) {
    Offset half;
    for (int y = 0; y < picture.height; ++y) {
        for (int x = 0; x < picture.width; ++x) {
            if (picture.at(x, y) == 0) continue;
            half.x = std::max(half.x, std::abs(x + 0.5 - picture.width / 2.0) + 0.5);
            half.y = std::max(half.y, std::abs(y + 0.5 - picture.height / 2.0) + 0.5);
        }
    }
    return half;
}

/// Rotates a shape's picture. Quarter turns move whole pixels. Other angles are supersampled 3 x 3,
/// onto pixels small enough to keep the old pixels' edges.
void rotate_picture(Shape& shape) {
    const double degrees = std::remainder(shape.aperture.rotation, 360);
    if (degrees == 0) return;
    const bool square = std::remainder(degrees, 90) == 0;
    const auto rounded = [&](double value) { return square ? std::round(value) : value; };
    const double cosine = rounded(std::cos(degrees * pi / 180));
    const double sine = rounded(std::sin(degrees * pi / 180));

    const Picture& from = shape.picture;
    const Offset half = lit_half(from);
    const double size = square ? 1 : std::max(half.x, half.y) / 512;  // of a new pixel, in old ones
    const int points = square ? 1 : 3;
    const auto side = [&](double along, double across) {
        return static_cast<int>(
            std::ceil(2 * (along * std::abs(cosine) + across * std::abs(sine)) / size));
    };
    Picture to(side(half.x, half.y), side(half.y, half.x), 1);
    for (int row = 0; row < to.height * points; ++row) {
        const double v = ((row + 0.5) / points - to.height / 2.0) * size;
        for (int column = 0; column < to.width * points; ++column) {
            const double u = ((column + 0.5) / points - to.width / 2.0) * size;
            const double x = cosine * u - sine * v + from.width / 2.0;
            const double y = sine * u + cosine * v + from.height / 2.0;
            if (x < 0 || x >= from.width || y < 0 || y >= from.height) continue;
            to.at(column / points, row / points) +=
                from.at(static_cast<int>(x), static_cast<int>(y)) /
                static_cast<float>(points * points);
        }
    }
    shape.picture = std::move(to);
    shape.pixel *= size;
}

}  // namespace

Shape Shape::with_blades(const Aperture& aperture) {
    check_aperture(aperture);
    Shape shape{Kernel::Kind::aperture, aperture};
    for (const Offset corner : rim_of(aperture, 1e-4)) {
        shape.reach = {std::max(shape.reach.x, std::abs(corner.x)),
                       std::max(shape.reach.y, std::abs(corner.y))};
    }
    shape.draw = draw_aperture;
    return shape;
}

Shape Shape::with_picture(Picture picture, double pixel, const Aperture& aperture) {
    check_aperture(aperture);
    if (aperture.blades != 0 || aperture.roundness != 0)
        refuse("an aperture from a picture has no blades and no roundness");
    const float peak = *std::max_element(picture.values.begin(), picture.values.end());
    if (peak <= 0) refuse_shape("the aperture's picture is empty: it is all black or transparent");
    for (float& value : picture.values) value = std::max(value / peak, 0.0F);

    Shape shape{Kernel::Kind::aperture, aperture, std::move(picture), pixel};
    rotate_picture(shape);
    const Offset half = lit_half(shape.picture);
    if (half.x == 0) refuse_shape("the aperture's picture has too little in it to be rotated");
    shape.reach = {half.x * shape.pixel, half.y * shape.pixel};
    shape.draw = draw_aperture;
    return shape;
}

Shape Shape::with_taps(Picture taps) {
    const std::ptrdiff_t area = std::ptrdiff_t{taps.width} * taps.height;
    std::vector<float>& values = taps.values;
    for (auto plane = values.begin(); plane != values.end(); plane += area) {
        const double sum = std::accumulate(plane, plane + area, 0.0);
        const double size = std::accumulate(plane, plane + area, 0.0, [](double total, float tap) {
            return total + std::abs(tap);
        });
        const std::string whose = taps.channels > 1 ? "one colour of the point spread function"
                                                    : "the point spread function";
        if (size == 0) refuse_shape(whose + " is empty: all its values are 0");
        if (std::abs(sum) < 1e-5 * size)
            refuse_shape(whose + " sums to 0, or nearly, so it cannot be scaled to sum to 1");
        std::transform(plane, plane + area, plane,
                       [&](float tap) { return static_cast<float>(tap / sum); });
    }
    // Grey is often saved as three equal colours.
    if (std::equal(values.begin() + area, values.end(), values.begin())) {
        taps.channels = 1;
        values.resize(area);
    }
    return {Kernel::Kind::psf, {}, std::move(taps)};
}

Kernel Shape::into_kernel() && {
    Kernel kernel;
    kernel.definition_.name = kind == Kernel::Kind::psf ? "psf" : "aperture";
    kernel.definition_.ripple = 0;
    kernel.peak_ = 1;
    kernel.non_negative_ = std::all_of(picture.values.begin(), picture.values.end(),
                                       [](float value) { return value >= 0; });
    kernel.shape_ = std::make_shared<const Shape>(std::move(*this));
    return kernel;
}

}  // namespace phasorblur::detail
