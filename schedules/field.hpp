// The schedule for kernels that change across the frame.
#pragma once

#include <Halide.h>

#include "schedules/parameters.hpp"

namespace phasorblur::schedules {

inline constexpr const char* shifted_name = "shifted";

struct Cell {
    Halide::Func mixed;  ///< By (tap, side, group).
    std::vector<Halide::Func>
        rows;           ///< The input as each group sees it. Their names start with shifted_name.
    Halide::Func sums;  ///< By (x, side, chain, c).
    Halide::RDom taps;  ///< Over (tap, group).
    Halide::Func output;
};
int chains_of_cell(const Parameters& p);
void schedule_cell(Cell s, const Parameters& p);
/// Completes that schedule, once the pipeline has been lowered.
void shift_in_registers(Halide::Module module);

}  // namespace phasorblur::schedules
