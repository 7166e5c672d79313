// The local step of design: Newton's method on a p-norm of the errors at given points.
#pragma once

#include <vector>

#include "target.hpp"

namespace phasorblur::design {

/// A constraint on the profile at x. Its error is `weight` times the distance from `allowed`.
struct Sample {
    double x = 0;
    Interval allowed;
    double weight = 1;
};

/// The limits of one component's envelope and phasor.
struct Limits {
    Interval envelope;
    Interval phasor;
};

struct Problem {
    std::vector<Sample> samples;
    std::vector<Limits> limits;  ///< One for each component.
    /// Each weight, times this, counts as one more error. That keeps components from merging into a
    /// pair with huge weights that cancel.
    double weight_cost = 0;
    int p = 2;  ///< A power of two.
};

/// Moves all parameters of `components` towards a local minimum of the p-norm of the errors. Stops
/// after `steps`, or when a step would lower the norm by less than the fraction `tolerance`.
void minimise(const Problem& problem, Components& components, int steps, double tolerance);

}  // namespace phasorblur::design
