// Fetching the caller's next rows while computing, so that no stage waits for memory.
#pragma once

#include <Halide.h>

namespace phasorblur::schedules {

/// `value`, which also prefetches the line `bytes` from `base`. In a vector only the first lane
/// does. The address need not be valid.
Halide::Expr prefetching(const Halide::Expr& value, const Halide::Expr& base,
                         const Halide::Expr& bytes);

/// The address `bytes` from a buffer's first element.
Halide::Expr address_in(const Halide::ImageParam& buffer, const Halide::Expr& bytes);

/// Halide's prefetches are non-temporal: they bypass L2, and are gone from L1 before the next band
/// comes. This makes them ordinary ones.
void keep_prefetches_cached(Halide::Module module);

}  // namespace phasorblur::schedules
