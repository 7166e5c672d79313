// From a kernel's phasors to taps.
#pragma once

#include "kernel/separable.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur::detail {

/// Where to sample a kernel in one direction.
struct Grid {
    double radius;    ///< In pixels.
    double step = 1;  ///< Pixels between samples. Each is still the mean over one pixel.
    int beyond = 0;   ///< Samples to add past the end of the taps.
};

/// The farthest tap, in pixels: the least that holds the kernel's support.
int half_of(const Kernel& kernel, double radius);

/// The exact taps in the profile's own units, two terms a component.
Separable sample(const Kernel& kernel, Grid across, Grid down);

/// The horizontal line through the kernel's centre, as a kernel one row high.
Separable sample_section(const Kernel& kernel, Grid across);

}  // namespace phasorblur::detail
