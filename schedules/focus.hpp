// How the pipelines of depth of field run on processors. Most are schedule_in_place(); these are
// the rest.
#pragma once

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// Outputs that are made one after another, each a plane at a time.
void schedule_planewise(const std::vector<Halide::Func>& outputs, const Parameters& parameters);

/// The same, for the long arithmetic that splits a pixel on an outline.
void schedule_matting(const std::vector<Halide::Func>& outputs, const Parameters& p);

/// As schedule_in_place(), for the short steps that cut a layer out and composite it.
void schedule_layer(const Halide::Func& output, const std::vector<Halide::Func>& shared,
                    const Parameters& p);

/// A plane whose samples each read `sums`, a reduction over channels at the same pixel.
void schedule_with_sums(Halide::Func output, Halide::Func sums, const Parameters& parameters);

/// Each of `folds` is half as wide as the one before, and `flags` stores the last.
void schedule_flags(const std::vector<Halide::Func>& folds, const Halide::Func& flags);

/// `output` takes every other position of a short filter over `column`.
void schedule_downsample(Halide::Func column, Halide::Func output, const Parameters& parameters);

/// Even and odd columns of `output` are different sums of the same inputs.
void schedule_upsample(Halide::Func output, const Parameters& parameters);

struct Convolution {
    Halide::Func column;  ///< Indexed (x, tap_column, y, c), and summed over tap_row.
    Halide::Var tap_column;
    Halide::RVar tap_row;
    Halide::Expr adds_rows;  ///< Otherwise it subtracts them.
    Halide::Func output;
};
void schedule_convolve(Convolution stages, const Parameters& parameters);

}  // namespace phasorblur::schedules
