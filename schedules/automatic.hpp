// Halide's autoschedulers, as rivals to the schedules in cpu.cpp.
#pragma once

#include <Halide.h>

#include "schedules/parameters.hpp"

namespace phasorblur::schedules {

/// Schedules the pipeline that ends in `output`, whose buffers all have estimates, for one thread.
/// The result may allocate, and so needs Halide's runtime.
void schedule_automatically(const Halide::Func& output, Scheduler scheduler,
                            const Halide::Target& target);

}  // namespace phasorblur::schedules
