// The schedule for kernels that change across the frame.
#pragma once

#include <Halide.h>

#include <functional>

#include "schedules/parameters.hpp"

namespace phasorblur::schedules {

/// row(by), where `row` gives the samples that lie some columns further on, and `by` is less than
/// a vector. It may read row(0) and row(lanes) instead.
Halide::Expr shifted(const std::function<Halide::Expr(int)>& row, int by, const Parameters& p);

struct Cell {
    Halide::Func mixed;  ///< By (tap, side, group).
    Halide::Func sums;   ///< By (x, side, chain, c).
    Halide::RVar group;
    Halide::Func output;
};
int chains_of_cell(const Parameters& p);
void schedule_cell(Cell s, const Parameters& p);

void schedule_tail(Halide::Func mixed, Halide::Func sums, const Halide::RVar& row,
                   const Parameters& p);

}  // namespace phasorblur::schedules
