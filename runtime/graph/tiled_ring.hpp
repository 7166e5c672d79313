// The rows that a stage has made and its readers still need.
#pragma once

#include <cstdint>

#include "base/border.hpp"
#include "graph/graph.hpp"
#include "graph/region.hpp"

namespace phasorblur::detail {

/// What a tile of one row holds, as bits whose meaning is the stage's own.
using Marks = std::uint32_t;
inline constexpr Marks any_mark = ~Marks{0};

/// It owns the border, so that stages have no code for edges. Rows above and below the image are
/// found by their slots, and columns beside it are written out.
///
/// Pipelines work in whole tiles, so they read and write past the columns that matter. What they
/// meet there may be anything, and reaches no column that does matter.
class TiledRing {
public:
    TiledRing(Arena& arena, const Graph& graph, StageId id);

    /// Begins an image.
    void start() const;

    [[nodiscard]] int level() const { return level_; }
    [[nodiscard]] Index width() const { return width_; }
    [[nodiscard]] Index height() const { return height_; }
    [[nodiscard]] const Extent& across() const { return across_; }

    /// For the stage itself: a whole number of tiles, in rows of one band.
    [[nodiscard]] Region region(Range columns, Range rows) const;
    /// The same for one plane of a stage that holds codes.
    [[nodiscard]] Buffer codes(Range columns, Range rows, int plane) const;
    /// As a pipeline's output, by tile and row.
    [[nodiscard]] Buffer marks_buffer(Range columns, Range rows) const;
    void mark(Range columns, Range rows, Marks marks) const;
    [[nodiscard]] Marks marks_at(Range tile, Index row) const {
        return marks_at(slot(row))[tile.begin / tile_columns];
    }
    /// Empties tiles. It writes only to those that were not empty already.
    void clear(Range columns, Range rows) const;
    /// Once rows are made, gives them their border.
    void pad(Range rows) const;

    /// For readers. The rows may lie outside the image.
    void list_slots(Range rows, Slot* slots) const;
    [[nodiscard]] SlottedRows rows_at(const Slot* slots, int count) const {
        return {floats_, pitch_, planes_, slots, count};
    }
    [[nodiscard]] Marks* marks_at(Slot slot) const {
        return reinterpret_cast<Marks*>(floats_ + slot + marks_offset_);
    }

private:
    [[nodiscard]] Slot slot(Index row) const {
        return static_cast<Slot>(modulo(row + first_slot_, capacity_)) * stride_;
    }
    /// The sample that stands at one outside a direction of `size` samples.
    [[nodiscard]] Index stand_in(Index sample, Index size, const Extent& pixels) const;
    void pad_columns(const Region& band) const;
    void make_black_copy(Index row, Index copy) const;

    int level_;
    int planes_;
    int black_planes_;  // those that are 0 outside the image
    bool sparse_;
    Extent across_;
    Extent down_;
    Index width_;
    Index height_;
    int margin_;
    int capacity_;
    Index first_slot_;
    int pitch_;         // floats from one plane to the next
    int marks_offset_;  // from a row's column 0
    int stride_;        // floats from one row to the next
    float* floats_;     // column 0 of slot 0
};

}  // namespace phasorblur::detail
