// How the pipelines of depth of field run on processors. Most are schedule_in_place(); these are
// the rest.
#pragma once

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// A reduction that keeps one vector of `partial` results, at `level`.
void schedule_lanewise(Halide::Func partial, const Halide::LoopLevel& level);

/// `output` scales `total`, which sums loads from anywhere in a row.
void schedule_gather(Halide::Func total, Halide::Func output, const Parameters& parameters);

/// `output` takes every other position of a short filter over `column`.
void schedule_halve(Halide::Func column, Halide::Func output, const Parameters& parameters);

/// Even and odd columns of `output` are different sums of the same inputs.
void schedule_redouble(Halide::Func output, const Parameters& parameters);

}  // namespace phasorblur::schedules
