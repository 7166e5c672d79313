#pragma once

#include <cmath>

#include "phasorblur/design.hpp"

namespace phasorblur::design {

inline constexpr double max_ring_transition = 0.9;

/// The inner radii, in whole percent, that put a ring's inner transition between its centre and its
/// outer transition. There are none above max_ring_transition.
inline Interval inner_radii(double transition) {
    if (transition > max_ring_transition) return {};
    const double half = transition / 2;
    return {std::ceil(100 * half / (1 + half)) / 100,
            std::floor(100 * (1 - half) / (1 + half)) / 100};
}

}  // namespace phasorblur::design
