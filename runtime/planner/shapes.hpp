// Plans for apertures and point spread functions, whose taps are a grid.
#pragma once

#include "kernel/shape.hpp"
#include "planner/request.hpp"

namespace phasorblur::detail {

/// As choose_recipe(). Throws Error if the taps would be larger than a point spread function may
/// be.
Recipe recipe_for_shape(const Shape& shape, const Request& request);

}  // namespace phasorblur::detail
