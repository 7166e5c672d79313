// Fits a kernel's taps at one rate, and measures how far they, or simpler taps, are from the exact
// ones.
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
    /// Fits the taps. Empty if they cannot keep the tolerance at these rates, as at full rate they
    /// always can.
    static std::optional<Fit> of(const Kernel& kernel, Sampling across, Sampling down);
    /// Whether the kernel's central cross-section keeps the tolerance. That is cheap to check, and
    /// includes the sharpest edge.
    static bool section_holds(const Kernel& kernel, Sampling across);

    [[nodiscard]] const Kernel& kernel() const { return *kernel_; }
    [[nodiscard]] Footprint footprint() const {
        return {taps_.terms(), taps_.half_width(), taps_.half_height()};
    }

    /// A recipe with the fitted taps unsimplified, in the profile's own units.
    [[nodiscard]] Recipe recipe_for(const Method& method) const;
    /// The error of other taps, once they are scaled to the exact taps' sum. Empty if they break
    /// the tolerance.
    [[nodiscard]] std::optional<double> error_of(Separable taps) const;
    /// A change to the taps that is any larger is not worth trying.
    [[nodiscard]] double negligible_tap() const;

private:
    /// The kernel is smooth at a low rate, so the fit and its error are worked out on a model with
    /// at most four pixels to a sample, at the same cost for any radius.
    struct Direction {
        Direction(const Kernel& kernel, Sampling real);
        /// Fits low-rate filters to `lines`, which are sampled on the grid, and trims those to the
        /// exact taps.
        Vector<Line> fit(Vector<Line>& lines) const;

        Sampling sampling;
        Resampler model;
        /// The fit rings below 0 at the step where the taps end. So a non-negative kernel is fitted
        /// this many samples further out, and then truncated.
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
