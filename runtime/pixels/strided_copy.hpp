#pragma once

#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// Copies the first row of `from`, whose samples have 1, 2 or 4 `bytes`. Either side may have any
/// strides and alignment. It is for the rows that the pipelines cannot take as they lie.
void copy_strided(ConstView from, View to, int bytes, int channels = 1);

}  // namespace phasorblur::detail
