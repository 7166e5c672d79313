// The rim of an aperture with blades, or of the circle.
#pragma once

#include "base/heap.hpp"
#include "kernel/shape.hpp"

namespace phasorblur::detail {

/// The corners of a polygon of area π, anticlockwise as seen. It follows any curve to within about
/// `slack`, and has every symmetry that the aperture has.
Vector<Offset> rim_of(const Aperture& aperture, double slack);

}  // namespace phasorblur::detail
