// Blurring a rectangle whose input is all in memory.
#pragma once

#include "engine/blueprint.hpp"

namespace phasorblur::detail {

/// As Plan::run_tile, with the arguments checked. Each thread takes tiles from top to bottom at its
/// own pace, so the output must not overlap the input.
Report run_tiles(const Blueprint& blueprint, ConstView input, Point input_origin, View output,
                 Point output_origin);

/// What run_tiles() allocates for the whole image.
std::size_t tiles_bytes(const Blueprint& blueprint);

}  // namespace phasorblur::detail
