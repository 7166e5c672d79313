// How the spectral and the Fourier passes run on processors with vector registers.
#pragma once

#include <Halide.h>

#include <vector>

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// A butterfly's input or output, the real or imaginary part, and a vector's place in a row.
inline const Halide::Var leg{"leg"}, part{"part"}, vector{"vector"};

struct FourierPass {
    int radix;
    int stride;
    Halide::Func legs, sums;  ///< The butterflies' inputs and outputs: (x, leg, part, vector, y).
    Halide::Func runs;        ///< The first pass's outputs, interleaved: (x, vector, part, y).
};
/// `last` runs over the last pass's legs and vectors, which the output stores.
void schedule_transform(std::vector<FourierPass> passes, Halide::Func output,
                        const Halide::RDom& last, int length, const Parameters& parameters);

/// Both are indexed (x, part, y, vector).
void schedule_filter(Halide::Func sum, const Halide::RVar& tap, Halide::Func filtered, bool even,
                     const Parameters& parameters);

void schedule_extremes(Halide::Func partial, Halide::Func overall, const Halide::RVar& lane,
                       Halide::Func sizes);

void schedule_column_pass(Halide::Func run);
void schedule_sifting(Halide::Func output, const Parameters& parameters);

struct Mending {
    Halide::Func faintest, doubtful;  ///< Of a tile's results: in each lane, and in any.
    Halide::Func brightest, lit;      ///< The same, of a row's samples.
    Halide::Func sum, mended;
    Halide::RVar lane, tap_column, tap_row;
};
void schedule_mend(Mending stages);

}  // namespace phasorblur::schedules
