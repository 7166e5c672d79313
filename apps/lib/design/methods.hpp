// The ways to find components for a target.
#pragma once

#include "phasorblur/design.hpp"
#include "target.hpp"

namespace phasorblur::design {

/// The least ripple found with at most request.components, or the first that is low enough.
Candidate search_equiripple(const Target& target, const Request& request);
Candidate search_fourier(const Target& target, const Request& request);

/// Whether a search may stop adding components. A quick scan can miss a sharp peak of the error, so
/// this scans thoroughly, with a margin for rounding the components.
inline bool is_enough(const Target& target, const Candidate& candidate, const Request& request) {
    const double wanted = request.ripple.value_or(min_ripple) / 1.0001;
    return candidate.ripple <= wanted &&
           target.ripple(candidate.components, Scan::thorough) <= wanted;
}

}  // namespace phasorblur::design
