// How far taps of any shape stray when they are run at a low rate.
#pragma once

#include "kernel/tap_grid.hpp"
#include "planner/resampler.hpp"

namespace phasorblur::detail {

/// The largest difference between `exact` and the impulse response of decimation, `low` and
/// interpolation, relative to the peak of `exact`. It examines every pixel, for up to eight
/// positions of the impulse.
double largest_error(const TapGrid& low, const TapGrid& exact, const Resampler& across,
                     const Resampler& down);

}  // namespace phasorblur::detail
