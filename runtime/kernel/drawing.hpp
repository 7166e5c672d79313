// Rasterises an aperture: each tap is the mean of the softened shape over a pixel.
#pragma once

#include <algorithm>
#include <cmath>

#include "kernel/shape.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// Beyond this many sigmas a Gaussian has under a millionth of its weight.
inline constexpr double last_sigma = 5;
/// Where a default plan ends the tails, in sigmas.
inline constexpr double last_visible_sigma = 3.5;
/// Beyond this many sigmas a Gaussian is 0 to double precision.
inline constexpr double zero_sigma = 9;

/// An aperture's size and softness in one direction, in taps.
struct Scale {
    double radius;
    double sigma;
};

/// Unless `exact`, the Gaussian's tails end where they fall to about a thousandth of the peak.
struct Drawing {
    /// An upper bound on the farthest tap. It is not checked against any limit.
    [[nodiscard]] Offset reach() const {
        const auto farthest = [&](double radii, Scale scale) {
            const double tail = (exact ? last_sigma : last_visible_sigma) * scale.sigma;
            return std::max(0.0, std::ceil(radii * scale.radius + tail - 0.499));
        };
        return {farthest(shape.reach.x, across), farthest(shape.reach.y, down)};
    }
    /// They sum to 1, and none is negative.
    [[nodiscard]] TapGrid taps() const { return shape.draw(*this); }

    const Shape& shape;
    Scale across;
    Scale down;
    bool exact;
};

/// What Drawing::taps() comes to.
TapGrid draw_aperture(const Drawing& drawing);

}  // namespace phasorblur::detail
