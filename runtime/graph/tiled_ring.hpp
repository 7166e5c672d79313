// The rows that a stage has made and its readers still need.
#pragma once

#include <cstdint>

#include "base/border.hpp"
#include "graph/graph.hpp"
#include "graph/region.hpp"

namespace phasorblur::detail {

/// What one row of a tile holds. Each stage defines its own bits.
using TileFlags = std::uint32_t;
inline constexpr TileFlags any_flag = ~TileFlags{0};

/// The ring applies the border, so that stages need no edge cases. Rows above and below the image
/// are redirected through their slots, and columns beside it are padded.
///
/// Pipelines work in whole tiles, so they read and write past the valid columns. The values there
/// are arbitrary, and never affect a valid column.
class TiledRing {
public:
    TiledRing(Arena& arena, const Graph& graph, StageId id);

    /// Begins an image.
    void start() const;

    [[nodiscard]] int level() const { return level_; }
    [[nodiscard]] Index width() const { return width_; }
    [[nodiscard]] Index height() const { return height_; }
    [[nodiscard]] const Extent& across() const { return across_; }

    /// For the stage to write: a whole number of tiles, within one band.
    [[nodiscard]] Region region(Range columns, Range rows) const;
    /// The same for one plane of a stage that holds codes.
    [[nodiscard]] Buffer codes(Range columns, Range rows, int plane) const;
    /// The tile flags as a pipeline's output, indexed (tile, row).
    [[nodiscard]] Buffer flags_buffer(Range columns, Range rows) const;
    void set_flags(Range columns, Range rows, TileFlags flags) const;
    [[nodiscard]] TileFlags flags_at(Range tile, Index row) const {
        return flags_at(slot(row))[tile.begin / tile_columns];
    }
    /// Empties tiles. It writes only to those that were not empty already.
    void clear(Range columns, Range rows) const;
    /// Pads newly made rows with their border.
    void pad(Range rows) const;

    /// Lists the slots of any rows, with the border applied to those outside the image.
    void list_slots(Range rows, Slot* slots) const;
    [[nodiscard]] SlottedRows rows_at(const Slot* slots, int count) const {
        return {floats_, pitch_, planes_, slots, count};
    }
    [[nodiscard]] TileFlags* flags_at(Slot slot) const {
        return reinterpret_cast<TileFlags*>(floats_ + slot + flags_offset_);
    }

private:
    [[nodiscard]] Slot slot(Index row) const {
        return static_cast<Slot>(modulo(row + first_slot_, capacity_)) * stride_;
    }
    /// The sample that the border repeats at `sample`, which lies outside 0 to `size`.
    [[nodiscard]] Index border_source(Index sample, Index size, const Extent& pixels) const;
    /// Replaces the level's own samples beyond the image, in each direction that wraps.
    void wrap_ends(Range rows) const;
    void pad_columns(const Region& band) const;
    void make_black_copy(Index row, Index copy) const;

    int level_;
    int planes_;
    int black_planes_;  // those that are 0 outside the image
    bool sparse_;
    bool ends_clamped_;
    Extent across_;
    Extent down_;
    Index width_;
    Index height_;
    int margin_;
    int capacity_;
    Index first_slot_;
    int pitch_;         // floats from one plane to the next
    int flags_offset_;  // from a row's column 0
    int stride_;        // floats from one row to the next
    float* floats_;     // column 0 of slot 0
};

}  // namespace phasorblur::detail
