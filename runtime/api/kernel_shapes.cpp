// Kernels that are not made of phasors: apertures, and point spread functions.
#include <algorithm>
#include <array>
#include <vector>

#include "api/validation.hpp"
#include "base/checks.hpp"
#include "kernel/shape.hpp"
#include "machine/instruction_sets.hpp"
#include "pixels/converter.hpp"
#include "planner/shapes.hpp"

namespace phasorblur {
namespace {

using detail::Picture;

/// Calls use(x, y, colours) for each pixel, with its light times its alpha as red, green and blue.
template <typename Use>
void each_pixel_of(const char* name, Layout layout, ConstView view, const Use& use) {
    layout.output_format = Format{Sample::f32, layout.format.alpha};
    const detail::Converter converter(layout, {}, true, detail::pipelines_for({}));
    const int pitch = detail::round_up(layout.width, detail::granule) + detail::granule;
    std::vector<float> floats(static_cast<std::size_t>(pitch) * layout.channels);
    for (int y = 0; y < layout.height; ++y) {
        if (!converter.decode(view.rows_from(y), {floats.data(), pitch})) {
            throw Error(Error::Code::invalid_kernel,
                        std::string(name) + " has a value that is NaN or infinite, in row " +
                            std::to_string(y));
        }
        for (int x = 0; x < layout.width; ++x) {
            std::array<float, 3> colours{};
            for (int c = 0; c < 3; ++c) {
                const int channel = converter.conversion().colours < 3 ? 0
                                    : layout.format.bgr                ? 2 - c
                                                                       : c;
                colours[c] = floats[channel * pitch + x];
            }
            use(x, y, colours);
        }
    }
}

}  // namespace

Kernel Kernel::aperture(const Aperture& aperture) {
    return detail::kernel_of(detail::Shape::with_blades(aperture));
}

Kernel Kernel::aperture(const Layout& layout, ConstView picture, const Aperture& aperture) {
    constexpr const char* name = "the aperture's picture";
    detail::check_picture(name, layout, picture, max_aperture_size);

    // A large picture is binned into square cells, which are aligned to keep it centred.
    const int cell = std::max(layout.width, layout.height) / (max_psf_size + 1) + 1;
    const auto cells_in = [&](int pixels) {
        return static_cast<int>(detail::ceil_divide(pixels, cell));
    };
    Picture light(cells_in(layout.width), cells_in(layout.height), 1);
    const Point spare{(light.width * cell - layout.width) / 2,
                      (light.height * cell - layout.height) / 2};
    each_pixel_of(name, layout, picture, [&](int x, int y, std::array<float, 3> rgb) {
        light.at((x + spare.x) / cell, (y + spare.y) / cell) +=
            0.2126F * rgb[0] + 0.7152F * rgb[1] + 0.0722F * rgb[2];  // ITU-R BT.709
    });
    return detail::kernel_of(
        detail::Shape::with_picture(std::move(light), 2.0 * cell / layout.height, aperture));
}

Kernel Kernel::psf(const Layout& layout, ConstView taps) {
    constexpr const char* name = "the point spread function";
    detail::check_picture(name, layout, taps, max_psf_size);
    Layout stored = layout;
    stored.format.transfer = Transfer::linear();
    Picture values(layout.width, layout.height, layout.channels < 3 ? 1 : 3);
    each_pixel_of(name, stored, taps, [&](int x, int y, std::array<float, 3> rgb) {
        for (int c = 0; c < values.channels; ++c) values.at(x, y, c) = rgb[c];
    });
    return detail::kernel_of(detail::Shape::with_taps(std::move(values)));
}

}  // namespace phasorblur
