// What the planner decides.
#pragma once

#include <variant>

#include "kernel/tap_grid.hpp"
#include "planner/resampler.hpp"

namespace phasorblur::detail {

struct Method;

/// Separable terms for phasors, or a grid for any other kernel.
using Taps = std::variant<Separable, TapGrid>;

/// The size and symmetry of some taps, which are all that their cost depends on.
struct Footprint {
    static Footprint of(const Taps& taps);

    int terms;  ///< 0 for a grid.
    int half_width;
    int half_height;
    bool even_across = true;
    bool even_down = true;
    bool by_channel = false;
};

/// Decimate, convolve with `taps`, interpolate. At full rate both resamplers copy, and do not run.
struct Recipe {
    const Method* method;
    Resampler across;
    Resampler down;
    Taps taps;
    double error;  ///< The largest in the response to a point, over its peak.
    /// If set, it applies the same taps faster than `method`, but holds too many rows for a stream.
    const Method* method_for_tiles = nullptr;

    [[nodiscard]] bool multirate() const { return across.taps() > 1 || down.taps() > 1; }
    /// Whether it is any more than a copy.
    [[nodiscard]] bool blurs() const {
        const Footprint footprint = Footprint::of(taps);
        return footprint.half_width + footprint.half_height > 0;
    }
};

}  // namespace phasorblur::detail
