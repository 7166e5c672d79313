// A ring's rows as the pipelines of depth of field and the engine's strips take them.
#pragma once

#include "engine/ring.hpp"
#include "phasorblur/image.hpp"
#include "pipelines.hpp"

namespace phasorblur::detail {

/// Rows of the result that are put together at once, in cache.
inline constexpr int course_rows = 16;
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

/// Rows that lie one after another in the ring, from `channel` on.
inline View view_of(const Ring& ring, Range columns, Range rows, int channel = 0) {
    constexpr std::ptrdiff_t size = sizeof(float);
    return {ring.at(columns.begin, ring.slot(rows.begin), channel),
            columns.size(),
            rows.size(),
            size,
            size * ring.slot(1),
            size * ring.channel_stride()};
}

/// Part `index` of `count`, as even as whole granules allow.
inline Range part_of(Range columns, Index index, Index count) {
    const Index granules = ceil_divide(columns.size(), granule);
    return Range{columns.begin + granules * index / count * granule,
                 columns.begin + granules * (index + 1) / count * granule}
        .within(columns);
}

}  // namespace phasorblur::detail
