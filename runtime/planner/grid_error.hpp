// How far taps of any shape stray when they are run at a low rate.
#pragma once

#include "kernel/tap_grid.hpp"
#include "planner/resampler.hpp"

namespace phasorblur::detail {

/// Between `exact` and the response to a point of `low` between the two resamplers, over the
/// former's peak. It examines every pixel, for up to eight positions of the point.
double largest_error(const TapGrid& low, const TapGrid& exact, const Resampler& across,
                     const Resampler& down);

}  // namespace phasorblur::detail
