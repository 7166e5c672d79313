// Chooses how to convolve. It is a pure function: no timing, no global state, and no dependence on
// the image's size or the processor, so that at the same prices tiles, streams and machines all
// make the same picture.
#pragma once

#include "planner/request.hpp"

namespace phasorblur::detail {

/// The cheapest recipe that keeps the tolerance, with taps that sum to 1. Throws Error if they sum
/// to zero.
Recipe choose_recipe(const Request& request);

/// The model's estimate, for each sample of the image.
double cost_of(const Recipe& recipe);

}  // namespace phasorblur::detail
