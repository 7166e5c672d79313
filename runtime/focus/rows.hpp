// A ring's rows as the pipelines of depth of field take them.
#pragma once

#include <algorithm>
#include <array>

#include "contract/pipelines.hpp"
#include "engine/ring.hpp"
#include "engine/strip_plan.hpp"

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

/// The columns of a row `width` wide that a pipeline may read, if it looks `reach` to each side.
inline Range padded(int width, int reach) {
    return Range{0, width + granule}.widened(reach);
}
/// Fills those with the row's first and last values, on the sides that `written` touches.
inline void pad(const Ring& ring, Slot slot, int width, int reach, Range written = {0, INT32_MAX}) {
    for (int channel = 0; channel < ring.channels(); ++channel) {
        float* row = ring.at(0, slot, channel);
        if (written.begin == 0) std::fill_n(row - reach, reach, row[0]);
        if (written.end >= width) std::fill_n(row + width, granule + reach, row[width - 1]);
    }
}

/// The slots of the rows up to `reach` from row y. The first and last rows stand in beyond them.
template <int reach>
std::array<Slot, 2 * reach + 1> slots_around(const Ring& ring, Index y, Index height) {
    std::array<Slot, 2 * reach + 1> slots{};
    const Range rows = Range{y, y + 1}.widened(reach).within({0, height});
    const auto first = slots.begin() + (rows.begin - y + reach);
    ring.list_slots(rows, rows, &*first);
    std::fill(slots.begin(), first, *first);
    std::fill(first + rows.size(), slots.end(), first[rows.size() - 1]);
    return slots;
}

}  // namespace phasorblur::detail
