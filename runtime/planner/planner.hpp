// Chooses how to convolve. It is a pure function: no timing, no global state, and no dependence on
// the image's size or the processor, so that at the same prices tiles, streams and machines all
// make the same picture.
#pragma once

#include "phasorblur/kernel.hpp"
#include "phasorblur/plan.hpp"
#include "planner/resampler.hpp"
#include "planner/separable.hpp"

namespace phasorblur::detail {

enum class Method { phasors, boxes };

/// Decimate, convolve with `taps`, interpolate. At full rate both resamplers copy, and do not run.
struct Recipe {
    Resampler across;
    Resampler down;
    Separable taps;  ///< They sum to 1.
    Method method = Method::phasors;
    double error = 0;  ///< The largest in the response to a point, over its peak.

    [[nodiscard]] bool multirate() const { return across.taps() > 1 || down.taps() > 1; }
    /// The model's estimate, in multiply-adds for each sample of the image.
    [[nodiscard]] double cost() const;
};

/// What a unit of the cost model is worth in each kind of recipe, in per cent.
struct Prices {
    int phasors = 100;
    int boxes = 100;
    int low_rate = 100;

    /// The member for a recipe's kind.
    static int Prices::*of(const Recipe& recipe);
};

/// The cheapest recipe that keeps the tolerance. Throws Error if the taps sum to zero.
Recipe choose_recipe(const Kernel& kernel, const Options& options, double radius, Prices prices);

}  // namespace phasorblur::detail
