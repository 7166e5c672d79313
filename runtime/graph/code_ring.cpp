#include "graph/code_ring.hpp"

#include <algorithm>
#include <limits>

#include "phasorblur/error.hpp"

namespace phasorblur::detail {
namespace {

/// The border, in pixels. Level 2 has two samples beyond each side of the image, and its last cell
/// may overhang by nearly one more.
constexpr int code_margin = 3 * step_at(2);
/// A row starts on a cache line. A tile of level 2 can reach this far past its end.
constexpr int codes_before_row = Arena::alignment / sizeof(Code);
constexpr int codes_after_row = step_at(2) * tile_columns + codes_before_row;

}  // namespace

CodeRing::CodeRing(Arena& arena, const Graph& graph, const CodeFormat& format) : format_(&format) {
    const Point image = graph.image();
    const int band = graph.band_rows();
    const Index lag = graph[graph.result()].lag;
    const Index waiting = std::min<Index>(lag - graph[source_stage::light].lag + band, image.y);
    const Index capacity = ceil_divide(waiting, band) * band;

    for (int i = 0; i < format.planes(); ++i) {
        const Point cell = format.cell(i);
        Plane& plane = planes_[i];
        plane.across = Extent::across(ceil_divide(image.x, cell.x), graph.border());
        plane.down = Extent::down(ceil_divide(image.y, cell.y), graph.border());
        plane.cell_rows = cell.y;
        // With this first slot, a band of the result never wraps round the ring.
        plane.first_slot = lag / cell.y;
        plane.stride =
            codes_before_row + in_tiles(static_cast<int>(plane.across.size)) + codes_after_row;
        const Index codes = (capacity / cell.y + 1) * plane.stride;
        if (codes > std::numeric_limits<Slot>::max() / max_channels)
            throw Error(Error::Code::memory_limit,
                        "the plan needs a plane of rows larger than 1 GiB");
        plane.capacity = static_cast<int>(capacity / cell.y);
        plane.plane_stride = static_cast<int>(codes);
    }
    Index total = 0;
    for (const Plane& plane : planes_) total += plane.plane_stride;
    Code* next = arena.take<Code>(static_cast<std::size_t>(total));
    for (int i = 0; next != nullptr && i < format.planes(); next += planes_[i++].plane_stride)
        planes_[i].first = next + codes_before_row;
}

void CodeRing::start() const {
    for (int i = 0; i < format_->planes(); ++i) {
        const Plane& plane = planes_[i];
        std::fill_n(plane.first - codes_before_row + Index{plane.capacity} * plane.stride,
                    plane.stride, 0);
    }
}

void CodeRing::Plane::pad(Code* start) const {
    const Index width = across.size;
    if (!across.repeats()) {
        const bool black = across.border == Border::zero;
        std::fill_n(start - code_margin, code_margin, black ? Code{0} : start[0]);
        std::fill_n(start + width, code_margin, black ? Code{0} : start[width - 1]);
        return;
    }
    for (int i = 0; i < code_margin; ++i) {
        for (const Index column : {Index{-1} - i, width + i})
            start[column] = start[across.source_of(column).value_or(0)];
    }
}

void CodeRing::take(ConstView pixels, Index row) const {
    CodeRows rows{};
    for (int i = 0; i < format_->planes(); ++i) {
        const Plane& plane = planes_[i];
        if (row % plane.cell_rows == 0) rows[i] = plane.row(row / plane.cell_rows);
    }
    format_->unpack(pixels, rows);
    for (int i = 0; i < format_->planes(); ++i) {
        if (rows[i] != nullptr) planes_[i].pad(rows[i]);
    }
}

void CodeRing::give(Index row, View pixels) const {
    CodeRows rows{};
    for (int i = 0; i < format_->planes(); ++i) {
        const Range plane_rows = rows_of(i, {row, row + 1});
        if (plane_rows.size() > 0) rows[i] = planes_[i].row(plane_rows.begin);
    }
    format_->pack(rows, pixels);
}

Range CodeRing::rows_of(int plane, Range image_rows) const {
    const Plane& stored = planes_[plane];
    const int shift = stored.cell_rows - 1;
    return {image_rows.begin >> shift,
            image_rows.end == planes_[0].down.size ? stored.down.size : image_rows.end >> shift};
}

Buffer CodeRing::band(int plane, Range columns, Range rows) const {
    const Plane& stored = planes_[plane];
    return {stored.row(rows.begin) + columns.begin,
            {0, columns.size(), 1},
            {0, rows.size(), stored.stride}};
}

Slot CodeRing::slot_of(int plane, Index row) const {
    const Plane& stored = planes_[plane];
    const std::optional<Index> source = stored.down.source_of(row);
    return stored.slot(source ? stored.row(*source)
                              : stored.first + Index{stored.capacity} * stored.stride);
}

Slot CodeRing::nearest_slot(int plane, Index row) const {
    if (planes_[plane].down.border == Border::wrap) return slot_of(plane, row);
    return slot_of(plane, std::clamp<Index>(row, 0, planes_[plane].down.size - 1));
}

Buffer CodeRing::planes_from(int plane, Index column, int bytes) const {
    const Plane& stored = planes_[plane];
    const int plane_stride = stored.plane_stride * static_cast<int>(sizeof(Code)) / bytes;
    return {
        stored.first + column, {0, 1, 1}, {0, 1, 1}, {0, format_->planes() - plane, plane_stride}};
}

}  // namespace phasorblur::detail
