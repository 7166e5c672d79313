// From an aperture to taps: the mean of the softened shape over each pixel.
#pragma once

#include "kernel/shape.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// How an aperture lies on the taps in one direction. Both are in taps.
struct Scale {
    double radius;
    double sigma;
};

/// Unless `exact`, the Gaussian's tails end where they fall to about a thousandth of the peak.
struct Drawing {
    /// The farthest tap that there can be. It may be past any limit.
    [[nodiscard]] Offset reach() const;
    /// They sum to 1, and none is negative.
    [[nodiscard]] TapGrid taps() const;

    const Shape& shape;
    Scale across;
    Scale down;
    bool exact;
};

}  // namespace phasorblur::detail
