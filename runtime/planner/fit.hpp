// A kernel's taps at one rate, and how far they and any simpler ones stray from the exact taps.
#pragma once

#include <optional>

#include "kernel/taps.hpp"
#include "planner/recipe.hpp"
#include "planner/tolerance.hpp"

namespace phasorblur::detail {

/// One direction: the kernel's radius in pixels, and the rate at which it is to be applied.
struct Sampling {
    double radius;
    Ratio ratio = {};
    Window window = {};
};

/// The farthest tap at that rate.
int half_of(const Kernel& kernel, Sampling sampling);

class Fit {
public:
    /// Nothing if the tolerance cannot be kept at these rates. At full rate it always can.
    static std::optional<Fit> of(const Kernel& kernel, Sampling across, Sampling down);
    /// The same question for the kernel's section alone, which is cheap to judge and holds its
    /// sharpest edge.
    static bool section_holds(const Kernel& kernel, Sampling across);

    [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
    [[nodiscard]] Outline outline() const {
        return {taps_.terms(), taps_.half_width(), taps_.half_height()};
    }

    /// With the fitted taps as they are, in the profile's own units.
    [[nodiscard]] Recipe recipe_for(const Method& method) const;
    /// Of other taps in their place, once scaled to pass as much light as the exact ones. Nothing
    /// if they break the tolerance.
    [[nodiscard]] std::optional<double> error_of(Separable taps) const;
    /// A change to the taps that is any larger is not worth trying.
    [[nodiscard]] double negligible_tap() const;

private:
    /// The kernel is smooth at a low rate, so the fit and its error are worked out on a model with
    /// at most four pixels to a sample, at the same cost for any radius.
    struct Direction {
        Direction(const Kernel& kernel, Sampling real);
        /// The filters at this rate for lines sampled on the grid, which are left as exact taps.
        Vector<Line> fit(Vector<Line>& lines) const;

        Sampling sampling;
        Resampler model;
        /// A fit to the step at the taps' end rings below 0. So a non-negative kernel is fitted
        /// this many samples further, and cut afterwards.
        int margin;
        Grid grid;
        int half;
    };

    Fit(const Kernel& kernel, Direction across, Direction down, Separable exact);
    [[nodiscard]] bool multirate() const;

    const Kernel* kernel_;
    Tolerance tolerance_;
    Direction across_;
    Direction down_;
    Separable exact_;
    Separable taps_;
    std::optional<double> error_ = 0;
};

}  // namespace phasorblur::detail
