// A ring's rows as the pipelines of depth of field take them.
#pragma once

#include "contract/pipelines.hpp"
#include "engine/ring.hpp"

namespace phasorblur::detail {

/// Rows of the result that are put together at once, in cache.
inline constexpr int composite_rows = 16;
/// Rows of the scene whose layers are found at once.
inline constexpr int scene_band_rows = 8;

/// Some channels of one row, from columns.begin to the end of a granule.
inline Buffer row_of(const Ring& ring, Range columns, Slot slot, Range channels) {
    return {ring.at(columns.begin, slot, static_cast<int>(channels.begin)),
            {0, in_granules(columns).size(), 1},
            {0, 1, 0},
            {0, channels.size(), ring.channel_stride()}};
}
inline Buffer row_of(const Ring& ring, Range columns, Slot slot) {
    return row_of(ring, columns, slot, {0, ring.channels()});
}

}  // namespace phasorblur::detail
