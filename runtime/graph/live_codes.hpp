// How a live plan's codes stand for light.
#pragma once

#include <array>
#include <optional>

#include "pixels/codes.hpp"
#include "pixels/conversion.hpp"

namespace phasorblur::detail {

/// The terms of light = v (a + b v + d v²).
using Cubic = std::array<float, 3>;
inline constexpr Cubic straight_line = {1, 0, 0};
/// From a tenth of white up, this is within 4% of the light of IEC 61966-2-1. It errs low, so a
/// lamp's disc comes back a little bright. Interpolating its rim as codes takes about as much away.
inline constexpr Cubic nearly_srgb = {0.042F, 0.526F, 0.432F};

struct LiveCodes : CodeFormat {
    LiveCodes(const Layout& layout, const Conversion& conversion, const Pipelines& pipelines)
        : CodeFormat(layout, pipelines) {
        const Curve* own = conversion.in.curve;
        const bool bins = has_chroma() ? cell(1).x == 2 : conversion.highlights == 0;
        if (bins && (own == nullptr || own->kind == Curve::Kind::srgb)) {
            cubic = own == nullptr ? straight_line : nearly_srgb;
        } else {
            curve = conversion.table(false);
        }
    }

    /// If set, the light of level 1 comes straight from the codes. Otherwise each pixel has to be
    /// decoded by itself, as for the steep curves of HDR…
    std::optional<Cubic> cubic;
    /// …and this table, unless it is null, leads back.
    const float* curve = nullptr;
};

}  // namespace phasorblur::detail
