// From the rows of the caller's map to denoised radii on a level of the pyramid.
#pragma once

#include <vector>

#include "focus/map_reader.hpp"
#include "focus/optics.hpp"
#include "graph/tiled_ring.hpp"

namespace phasorblur::detail {

/// The coarsest level that is as fine as a map, in both directions.
int level_of_map(Point map, Point image);

/// The bilinear interpolation from a map to a level's samples.
struct MapGrid {
    MapGrid(const FocusMap& own_map, Point own_image, int own_level);

    /// A sample lies `fraction` of the way from one of the map's rows or columns to the next.
    struct Between {
        Index first;
        float fraction;
    };
    [[nodiscard]] Between row_of(Index sample) const;
    /// How many of the map's rows it takes to make the level's rows before `end`.
    [[nodiscard]] Index rows_for(Index end) const;

    FocusMap map;
    Point image;
    int level;
    /// The same for each column of the level. Empty if the level has the map's own columns.
    std::vector<std::int32_t> columns;
    std::vector<float> fractions;
};

/// Reads, denoises and resamples one map. The grid, the optics and the ring must outlive it.
class MapSource {
public:
    MapSource(Arena& arena, const MapGrid& grid, const Pipelines& pipelines);

    void start(const Optics& optics, const TiledRing& ring);

    [[nodiscard]] Index rows_taken() const { return taken_; }
    /// How many more of the map's rows it needs to make the ring's rows before `end`.
    [[nodiscard]] int rows_wanted(Index end) const {
        return static_cast<int>(grid_->rows_for(end) - taken_);
    }
    /// Takes the first row of `rows`, which is wanted. make_rows() must follow.
    void take(ConstView rows);
    /// Makes as many of the ring's rows before `end` as it can.
    void make_rows(Index end);

private:
    /// A recent row of the map, denoised and resampled to the level's columns.
    const float* stretched(Index row);

    const MapGrid* grid_;
    const FocusPipelines* pipelines_;
    const Optics* optics_ = nullptr;
    const TiledRing* ring_ = nullptr;
    MapReader reader_;
    Ring radii_;      // as many rows as two denoised ones need
    Ring denoised_;   // only a spare row, if the columns have to be stretched
    Ring stretched_;  // two rows
    Index taken_ = 0;
    Index stretched_end_ = 0;
    Index made_ = 0;
};

}  // namespace phasorblur::detail
