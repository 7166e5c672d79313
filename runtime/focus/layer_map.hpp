// Which layers have a share in each tile of the picture. A tile is a band high and a granule wide.
#pragma once

#include <cstdint>

#include "focus/rows.hpp"

namespace phasorblur::detail {

/// Bit k stands for layer k.
using LayerSet = std::uint64_t;

constexpr bool has(LayerSet layers, int layer) {
    return (layers >> layer & 1) != 0;
}

/// Calls that write different tiles may run at once.
class LayerMap {
public:
    /// For any `rows` in a row.
    LayerMap(Arena& arena, int width, Index rows)
        : bands_(rows / scene_band_rows + 2),
          granules_(ceil_divide(width, granule)),
          tiles_(arena.take<LayerSet>(bands_ * granules_)) {}

    /// The tile that holds a pixel. Those to its right follow.
    [[nodiscard]] LayerSet* at(Index x, Index y) const {
        return tiles_ + modulo(y / scene_band_rows, bands_) * granules_ + x / granule;
    }

    /// Those of the tiles that overlap a rectangle.
    [[nodiscard]] LayerSet in(Range columns, Range rows) const {
        LayerSet found = 0;
        for (Index y = rows.begin - rows.begin % scene_band_rows; y < rows.end;
             y += scene_band_rows) {
            const LayerSet* band = at(0, y);
            for (Index i = columns.begin / granule; i * granule < columns.end; ++i)
                found |= band[i];
        }
        return found;
    }

    /// Those that a strip's result can hold.
    [[nodiscard]] LayerSet behind(const StripPlan& blur, Range columns, Range rows) const {
        return in(blur.width.source_of(blur.columns_behind(columns)),
                  blur.height.source_of(blur.rows_behind(rows)));
    }

    /// Calls visit(layers, run) from left to right, for each run of row y that has the same layers.
    template <typename Visit>
    void each_run(Range columns, Index y, const Visit& visit) const {
        const LayerSet* band = at(0, y);
        for (Range run{columns.begin, columns.begin}; run.end < columns.end; run.begin = run.end) {
            Index i = run.begin / granule;
            const LayerSet layers = band[i];
            while (i * granule < columns.end && band[i] == layers) ++i;
            run.end = std::min(i * granule, columns.end);
            visit(layers, run);
        }
    }

private:
    Index bands_;
    Index granules_;
    LayerSet* tiles_;
};

}  // namespace phasorblur::detail
