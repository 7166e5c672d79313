// The pipelines for kernels that change across the frame, under the contract of
// pyramid_pipelines.hpp. They are a table of their own, so that other programs link none of them.
#pragma once

#include <array>

struct halide_buffer_t;

namespace phasorblur::detail {

/// Taps are applied in groups of this many, side by side, and in at most so many groups a call.
inline constexpr int group_taps = 4;
inline constexpr int most_groups = 256;
/// The most columns in the tail of a node's results.
inline constexpr int tail_columns = 16;

/// generators/field/nodes.cpp has the algorithms. Each call works on one row.
struct FieldPipelines {
    using Buffer = halide_buffer_t*;

    /// By whether the taps are the same when they are turned by 180°. It may read up to a tile
    /// further to the right than the taps reach, to no effect.
    std::array<int (*)(Buffer input, Buffer slots, Buffer groups, Buffer taps, float across,
                       float slope, float down, int begin, int end, bool adds, Buffer before,
                       Buffer output),
               2>
        convolve_cell;
    int (*take_share)(Buffer input, float rise, float fall, float slope, float gain, int end,
                      bool adds, Buffer before, Buffer output);
    int (*spread_tail)(Buffer sources, Buffer taps, float down, Buffer slots, int end, Buffer sums);
};

}  // namespace phasorblur::detail
