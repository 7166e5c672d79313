// How far a default plan of phasors may stray from the exact taps, and how far a given one does.
#pragma once

#include <optional>

#include "kernel/separable.hpp"
#include "phasorblur/kernel.hpp"
#include "planner/resampler.hpp"

namespace phasorblur::detail {

/// The response to a point, wherever it falls, stays within twice the kernel's ripple of the exact
/// taps. Where those are flat, it also stays that close to the ideal level.
class Tolerance {
public:
    /// A kernel of phasors is `round` unless it is stretched. Checking its rows then covers its
    /// columns too.
    Tolerance(const Kernel& kernel, bool round);

    /// The largest error, over the profile's peak, of `low` run between the two resamplers; nothing
    /// if that breaks the tolerance. Both kernels are in the profile's own units. `coarse` says
    /// that the resamplers have fewer pixels than the image, and so miss more of the error's peaks.
    [[nodiscard]] std::optional<double> error_of(const Separable& low, const Separable& exact,
                                                 const Resampler& across, const Resampler& down,
                                                 bool coarse) const;

    /// What no error may exceed, away from the taps' ends, in the profile's own units.
    [[nodiscard]] double most_error() const;

private:
    [[nodiscard]] double level_near(double tap) const { return tap > plateau_ / 2 ? plateau_ : 0; }

    [[nodiscard]] std::optional<double> error_in_rows(const Separable& low, const Separable& exact,
                                                      const Resampler& across,
                                                      const Resampler& down, double safety) const;

    bool round_;
    double peak_;
    double plateau_;  // the level that the profile's top ripples about
    double ripple_;   // in the profile's own units
};

}  // namespace phasorblur::detail
