// How the pipelines run on GPUs. The sizes suit the minimum limits of every API, and have not been
// timed on a GPU.
#pragma once

#include <Halide.h>

namespace phasorblur::schedules::gpu {

struct Passes {
    Halide::Func row_sum, term, column_sum, total, sums;
    Halide::RVar distance, tap;     ///< What row_sum and column_sum run over.
    Halide::RVar chunk, each_term;  ///< What total runs over.
};
void schedule_passes(Passes stages);

/// One thread for each point of an update, with adjacent threads along a row so that loads and
/// stores coalesce. No two points may write the same output.
void schedule_pointwise(Halide::Func output, const Halide::RDom& points);

/// Works around two bugs in the kernels that Halide 21 generates.
void work_around_halide_bugs(Halide::Pipeline pipeline);

}  // namespace phasorblur::schedules::gpu
