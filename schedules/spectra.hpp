// How the spectral and the Fourier passes run on processors with vector registers.
#pragma once

#include <Halide.h>

#include <vector>

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// A butterfly's input or output, the real or imaginary part, and a vector's index in a row.
inline const Halide::Var leg{"leg"}, re_im{"re_im"}, vector{"vector"};

struct FourierPass {
    int radix;
    int stride;
    /// The butterflies' inputs and outputs: (x, leg, re_im, vector, y).
    Halide::Func legs, sums;
    Halide::Func runs;  ///< The first pass's outputs, interleaved: (x, vector, re_im, y).
};
/// `last` runs over the last pass's legs and vectors, which the output stores.
void schedule_transform(std::vector<FourierPass> passes, Halide::Func output,
                        const Halide::RDom& last, int length, const Parameters& parameters);

/// Both are indexed (x, re_im, y, vector).
void schedule_filter(Halide::Func sum, const Halide::RVar& tap, Halide::Func filtered, bool even,
                     const Parameters& parameters);

void schedule_extremes(Halide::Func partial, Halide::Func overall, const Halide::RVar& lane,
                       Halide::Func magnitudes);

void schedule_column_pass(Halide::Func run);
void schedule_add_in_range(Halide::Func output, const Parameters& parameters);

struct Recomputation {
    Halide::Func faintest, any_faint;  ///< Of a tile's results: in each lane, and in any.
    Halide::Func brightest, lit;       ///< The same, of a row's samples.
    Halide::Func sum, output;
    Halide::RVar lane, tap_column, tap_row;
};
void schedule_recompute(Recomputation stages);

}  // namespace phasorblur::schedules
