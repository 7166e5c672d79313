// How the pipelines run on GPUs. The sizes suit every API's least limits; none has been timed on
// one.
#pragma once

#include <Halide.h>

namespace phasorblur::schedules::gpu {

struct Passes {
    Halide::Func row_sum, term, column_sum, total, sums;
    Halide::RVar distance, tap;     ///< What row_sum and column_sum run over.
    Halide::RVar chunk, each_term;  ///< What total runs over.
};
void schedule_passes(Passes stages);

/// A thread for each place of an update, neighbours along a row, so that loads and stores coalesce.
/// No two places may write the same output.
void schedule_pointwise(Halide::Func output, const Halide::RDom& places);

/// Mends two faults in the kernels that Halide 21 makes.
void mend(Halide::Pipeline pipeline);

}  // namespace phasorblur::schedules::gpu
