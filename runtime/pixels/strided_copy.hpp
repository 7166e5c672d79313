#pragma once

#include "base/range.hpp"

namespace phasorblur::detail {

/// Copies `count` samples of 1, 2 or 4 `bytes`, with any alignment. The strides are in bytes. It is
/// for the rows that the pipelines cannot take in place.
void copy_strided(const void* from, Index from_stride, void* to, Index to_stride, int count,
                  int bytes);

}  // namespace phasorblur::detail
