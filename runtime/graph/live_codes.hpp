// How a live plan converts between codes and light.
#pragma once

#include <array>
#include <optional>

#include "pixels/codes.hpp"
#include "pixels/conversion.hpp"

namespace phasorblur::detail {

/// The coefficients of light = v (a + b v + d v²).
using Cubic = std::array<float, 3>;
inline constexpr Cubic straight_line = {1, 0, 0};
/// From a tenth of white up, this is within 4% of the sRGB curve of IEC 61966-2-1. It errs low, so
/// a highlight's disc comes back a little bright. That roughly cancels the light lost by
/// interpolating the disc's rim as codes.
inline constexpr Cubic nearly_srgb = {0.042F, 0.526F, 0.432F};

struct LiveCodes : CodeFormat {
    LiveCodes(const Layout& layout, const Conversion& conversion, const Pipelines& pipelines)
        : CodeFormat(layout, pipelines) {
        const Curve* input_curve = conversion.in.curve;
        const bool opaque_colours = conversion.colours == 3 && planes() == 3;
        const bool bins =
            has_chroma() ? cell(1).x == 2 : conversion.highlights == 0 || opaque_colours;
        if (bins && (input_curve == nullptr || input_curve->kind == Curve::Kind::srgb)) {
            cubic = input_curve == nullptr ? straight_line : nearly_srgb;
        } else {
            curve = conversion.table(false);
        }
    }

    /// If set, level 1 is binned straight from the codes with this curve. Otherwise each pixel is
    /// decoded first, as the steep curves of HDR need.
    std::optional<Cubic> cubic;
    /// In that case, the table from light back to stored values. Null if they are linear.
    const float* curve = nullptr;
};

}  // namespace phasorblur::detail
