// Shuffles of two vectors, for an algorithm that is written for their lanes.
#pragma once

#include <Halide.h>

#include <vector>

namespace phasorblur::schedules {

/// In a stage that is vectorised as wide as `sources`, lane i takes lane sources[i] of `a`,
/// counting on into `b`. Halide can express that as a gather, but then moves the floats one by one.
Halide::Expr shuffled(const Halide::Expr& a, const Halide::Expr& b,
                      const std::vector<int>& sources);

/// A module that uses shuffled() needs this before it is compiled.
void lower_shuffles(Halide::Module module);

}  // namespace phasorblur::schedules
