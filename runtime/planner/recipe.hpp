// What the planner decides.
#pragma once

#include "kernel/separable.hpp"
#include "planner/resampler.hpp"

namespace phasorblur::detail {

struct Method;

/// Decimate, convolve with `taps`, interpolate. At full rate both resamplers copy, and do not run.
struct Recipe {
    const Method* method;
    Resampler across;
    Resampler down;
    Separable taps;
    double error;  ///< The largest in the response to a point, over its peak.

    [[nodiscard]] bool multirate() const { return across.taps() > 1 || down.taps() > 1; }
    /// Whether it is any more than a copy.
    [[nodiscard]] bool blurs() const { return taps.half_width() + taps.half_height() > 0; }
};

}  // namespace phasorblur::detail
