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

/// Each is indexed by (x, y), or by y alone, where y is a vector of columns and x its lane.
struct Unmixing {
    Halide::Func probes;  ///< A table for the whole row.
    std::vector<Halide::Func> lanewise;
    std::vector<Halide::Func> flags;  ///< Each runs over the lanes.
};
/// `parts` takes some of `planes`, of which there are `most_planes`.
void schedule_unmix(Unmixing stages, const Halide::RVar& lane, Halide::Func planes, int most_planes,
                    Halide::Func parts);

}  // namespace phasorblur::schedules
