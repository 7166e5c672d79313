// How the spectral and the Fourier passes run on processors with vector registers.
#pragma once

#include <Halide.h>

#include <vector>

#include "schedules/cpu.hpp"

namespace phasorblur::schedules {

/// The real or imaginary part, and a vector's index in a row.
inline const Halide::Var re_im{"re_im"}, vector{"vector"};

/// `row` is indexed (x, re_im, vector, y). Its updates and the output's are the passes.
void schedule_transform(Halide::Func row, Halide::Func output, int lanes);

/// Both are indexed (x, re_im, y, vector).
void schedule_filter(Halide::Func sum, Halide::Func filtered, bool complex,
                     const Parameters& parameters);

void schedule_peaks(Halide::Func columns, Halide::Func peak, const Halide::RVar& lane,
                    const Halide::Func& peaks);
void schedule_spikes(Halide::Func sum, Halide::Func output, int lanes);
void schedule_extremes(Halide::Func partial, Halide::Func overall, const Halide::RVar& lane,
                       Halide::Func magnitudes);

void schedule_column_pass(Halide::Func run);
void schedule_take_if_near(Halide::Func output, int lanes);

/// A value in each lane of a tile, and whether any of them passes a test.
struct AnyLane {
    Halide::Func lanes, any;
};
void schedule_doubts(AnyLane faint, AnyLane in_doubt, const Halide::RVar& lane,
                     const Halide::Func& doubtful);

struct Recomputation {
    AnyLane lit;  ///< Of a row's samples.
    Halide::Func sum, output;
    Halide::RVar lane, tap_column, tap_row;
};
void schedule_recompute(Recomputation stages);

}  // namespace phasorblur::schedules
