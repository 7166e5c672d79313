// How the passes that work on spectra cut a plane for their transforms.
#pragma once

#include <cmath>

#include "contract/pipelines.hpp"
#include "planner/recipe.hpp"

namespace phasorblur::detail {

/// A width or height so great that its end does not count.
inline constexpr int boundless = 1 << 20;

/// A transform convolves round a circle, which spoils the kernel's reach at each end of a segment.
/// So segments overlap. Two neighbours go through one transform, as its real and imaginary parts:
/// the kernel is real, so they never mix.
struct Segments {
    /// The cheapest for the spectral passes. Long transforms overlap less, but are dearer and may
    /// hang further over the plane's edge.
    static Segments for_filter(Outline outline, int width);

    [[nodiscard]] int length() const { return transform_lengths[transform]; }

    int transform = 0;  ///< Its place in transform_lengths.
    int step = 0;       ///< From a segment to the next: the columns that each makes.
    double cost = HUGE_VAL;
};

/// For the Fourier passes: pairs of segments that overlap down the plane too.
struct Patches {
    static Patches cheapest(Outline outline, Point size);

    Segments across;  ///< With the whole cost.
    int radix = 0;    ///< Its place in middle_radices.
    int height = 0;   ///< That radix times a power of 4.
};

}  // namespace phasorblur::detail
