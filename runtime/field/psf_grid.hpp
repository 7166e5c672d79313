// A grid of point spread functions, each of which belongs to the centre of its cell of the frame.
#pragma once

#include "phasorblur/kernel.hpp"

namespace phasorblur::detail {

/// Cuts a point spread function into a grid of them. Throws Error if that cannot work.
Kernel cut_into_grid(const Kernel& mosaic, Point grid);

}  // namespace phasorblur::detail
