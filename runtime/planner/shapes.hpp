// Plans for apertures and point spread functions, whose taps are a grid.
#pragma once

#include "kernel/shape.hpp"

namespace phasorblur::detail {

/// The kernel brings with it the way to plan for a shape. Planning throws Error if the taps would
/// be larger than a point spread function may be.
Kernel kernel_of(Shape shape);

}  // namespace phasorblur::detail
