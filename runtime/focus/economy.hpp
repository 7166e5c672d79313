// What depth of field gives up to fit a memory limit: first speed, and then some of the picture.
#pragma once

#include <array>
#include <optional>

#include "contract/focus_pipelines.hpp"

namespace phasorblur::detail {

/// How much work is done at once. More spreads the cost of each call, and of waking threads, but
/// lengthens every ring and widens the scratch.
struct Batch {
    int band_rows;
    int span_columns;
};
inline constexpr Batch threaded_batch{16, most_span_columns};
inline constexpr std::array<Batch, 3> batches = {
    {{8, most_span_columns}, {4, 2 * tile_columns}, {1, tile_columns}}};

/// A live plan's stages have few rows in a band, and few columns.
inline constexpr std::array<Batch, 3> live_batches = {
    {{32, most_span_columns}, {16, most_span_columns}, {4, 2 * tile_columns}}};

/// What a plan keeps of the picture.
struct Finish {
    bool unmixes = true;  ///< Otherwise the map alone splits the pixels on outlines.
    bool fills = true;    ///< Otherwise holes take the colour of the layers round them.
    /// If set, the tolerance is given up. The layers of level 0 wait with a coverage of 8 bits, and
    /// the others go to this level as soon as they can. Fine levels have wide rings, but each
    /// coarser one makes the wait longer.
    std::optional<int> lean_level = {};
};
/// Unmixing takes the most memory at small radii, and filling at large ones.
inline constexpr std::array<Finish, 4> finishes = {
    {{true, true}, {true, false}, {false, true}, {false, false}}};
inline constexpr int coarsest_lean_level = 6;

}  // namespace phasorblur::detail
