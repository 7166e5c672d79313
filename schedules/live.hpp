// How the pipelines of live plans run on processors, where focus.hpp does not say.
#pragma once

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// One of the caller's rows, to or from codes. A second dimension is a few channels.
void schedule_packing(Halide::Func output, const Parameters& parameters);

/// Rows of codes, a whole number of half tiles wide.
void schedule_codes(Halide::Func output, const Parameters& parameters);

/// The same, for the steps that run on every pixel of the picture.
void schedule_merge(Halide::Func output, const Parameters& parameters);

/// Three colours of `light`, from `means` of cells of pixels.
void schedule_bins(Halide::Func light, const std::vector<Halide::Func>& means,
                   const Parameters& parameters);

/// Even and odd columns of `output` are different sums of the same codes. So are those of any
/// `halves` that it is made from. It may write on to the end of a granule.
void schedule_widen(const Halide::Func& output, const std::vector<Halide::Func>& halves,
                    const Parameters& parameters);

/// As schedule_in_place(), for arithmetic in which each step waits for the last.
void schedule_long_chains(const Halide::Func& output, const std::vector<Halide::Func>& shared,
                          const Parameters& parameters);

/// `output` reads `sum`, which adds up each run of neighbours along a row.
void schedule_neighbour_sums(Halide::Func sum, const Halide::RVar& neighbour, Halide::Func output,
                             const Parameters& parameters);

/// `output` reads a row of `row` at several columns, less than a tile apart.
void schedule_row_on_stack(Halide::Func row, const Halide::Func& output,
                           const Parameters& parameters);

}  // namespace phasorblur::schedules
