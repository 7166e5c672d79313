// From a guess at the exponents to the equiripple design that lies nearest.
//
// The least ripple is the limit of the least p-norm as p grows. Least squares has few local minima
// and converges from a poor guess; each greater p then starts from the last one's solution.
#pragma once

#include <functional>

#include "target.hpp"

namespace phasorblur::design {

struct Goal {
    const Target& target;
    /// The first component is then a real Gaussian that outlasts all the others. It lifts their
    /// ripples clear of 0, however far out.
    bool non_negative = false;
    /// Called between stages. Once it returns false, refinement returns what it has.
    std::function<bool()> keep_going;
};

/// A design within a few percent of its local optimum: enough to compare it with others. The
/// guess's weights are ignored.
Candidate draft(const Goal& goal, Components guess);

/// Takes a draft the rest of the way.
Candidate polish(const Goal& goal, const Candidate& draft);

/// Raises the first component's weight until the profile is above 0 at every x.
void lift_clear_of_zero(const Target& target, Components& components);

}  // namespace phasorblur::design
