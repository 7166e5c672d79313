// The cost model. Its unit is the time of one multiply-add at the processor's peak, for each
// sample. The weights were fitted to the AVX-512 pipelines; only their ratios matter.
#pragma once

#include "planner/separable.hpp"

namespace phasorblur::detail {

double phasor_cost(int terms, int half_width, int half_height);
double box_cost(const Separable& taps);
/// Of decimation and interpolation together, at these ratios and with a window of `taps`.
double resampling_cost(double across, double down, int taps);

}  // namespace phasorblur::detail
