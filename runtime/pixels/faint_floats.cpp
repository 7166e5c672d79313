#include "pixels/faint_floats.hpp"

#include <cmath>
#include <cstring>

#include "phasorblur/plan.hpp"
#include "pixels/conversion.hpp"

namespace phasorblur::detail {
namespace {

/// Whether a row's bytes repeat from pixel to pixel. That is a fast way past black or missing rows.
bool is_one_colour(const char* first, int width, std::ptrdiff_t pixel_stride) {
    return std::memcmp(first, first + pixel_stride, (width - 1) * pixel_stride) == 0;
}

}  // namespace

void FaintFloats::look(const Layout& layout, ConstView rows) {
    const Format& format = layout.format;
    if (format.sample != Sample::f32 || output_format_of(layout).sample != Sample::f32) return;
    const int colours = layout.channels - (format.alpha == Alpha::none ? 0 : 1);
    const double no_data = format.no_data.value_or(0);
    const std::ptrdiff_t size = sizeof(float);
    const bool is_planar = rows.pixel_stride == size;
    const bool is_packed =
        rows.pixel_stride == size * layout.channels && rows.channel_stride == size;

    for (int y = 0; y < rows.height && !has_ordinary_; ++y) {
        int width = rows.width;
        for (int c = 0; c < colours && !has_ordinary_; ++c) {
            const char* first =
                static_cast<const char*>(rows.data) + y * rows.row_stride + c * rows.channel_stride;
            if (is_planar || (is_packed && c == 0))
                width = is_one_colour(first, rows.width, rows.pixel_stride) ? 1 : rows.width;
            for (int x = 0; x < width && !has_ordinary_; ++x) {
                float value = 0;
                std::memcpy(&value, first + x * rows.pixel_stride, sizeof value);
                // A no-data value is often written down with too few digits.
                if (value == 0 || !std::isfinite(value) ||
                    std::abs(value - no_data) <= 1e-5 * std::abs(no_data))
                    continue;
                (std::abs(value) < least_peak ? has_faint_ : has_ordinary_) = true;
            }
        }
    }
}

}  // namespace phasorblur::detail
