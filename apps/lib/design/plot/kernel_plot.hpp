#pragma once

#include <optional>

#include "design/plot/figure.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::plot {

/// The named profile that a kernel follows to within its ripple, if there is one.
std::optional<design::Profile> recognise(const Kernel& kernel);

/// Draws a kernel's profile, its error and its picture. With no wanted profile, only the error
/// beyond the support is known.
Figure plot_kernel(const Kernel& kernel, const std::optional<design::Profile>& wanted);

/// Draws what a point of light becomes with any kernel, and its middle row and column.
Figure plot_taps(const Kernel& kernel, double radius);

}  // namespace phasorblur::plot
