// The pipelines that live blurs and depth of field share, under the contract of pipelines.hpp.
//
// They work on rectangles that are a whole number of tiles wide. An input that may lie in a ring
// comes with a list of slots, one for each row that is read. An input named `before` may be the
// same memory as the output, for a pipeline that works in place.
#pragma once

#include <array>

struct halide_buffer_t;

namespace phasorblur::detail {

/// Work is done, or skipped, in tiles of this many columns.
inline constexpr int tile_columns = 32;
/// The most columns in one call.
inline constexpr int most_span_columns = 8 * tile_columns;

/// The columns of taps in one call of convolve, and the farthest tap of any layer, in samples.
inline constexpr int tap_chunk_columns = 6;
inline constexpr int farthest_layer_tap = 128;

struct PyramidPipelines {
    using Buffer = halide_buffer_t*;

    // generators/focus/pyramid.cpp
    int (*downsample)(Buffer input, Buffer slots, Buffer output);
    int (*upsample)(Buffer input, Buffer slots, int phase, Buffer output);

    // generators/focus/layers.cpp
    using Convolve = int(Buffer input, Buffer slots, Buffer taps, int first_column, int first_row,
                         float sign_across, float sign_down, bool adds, Buffer before,
                         Buffer output);
    /// For the first 2, 4 or 6 columns of a chunk of taps.
    std::array<Convolve*, tap_chunk_columns / 2> convolve;

    // generators/focus/composite.cpp
    int (*find_holes)(Buffer coverage, Buffer slots, float dip, int columns, Buffer flags);
};

}  // namespace phasorblur::detail
