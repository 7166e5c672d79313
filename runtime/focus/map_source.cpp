#include "focus/map_source.hpp"

#include <algorithm>
#include <cmath>

#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// On a coarser level, the colours for unmixing would be sampled too far from each outline.
constexpr int coarsest_map_level = 3;
/// A gradient or a ridge of up to this fraction of the map's range is noise.
constexpr double map_noise = 0.04;

MapGrid::Between between(Index sample, int level, Index pixels, Index values) {
    const double scale = static_cast<double>(values) / static_cast<double>(pixels);
    const double at =
        std::clamp(position_of(sample, level) * scale - 0.5, 0.0, static_cast<double>(values - 1));
    return {static_cast<Index>(at), static_cast<float>(at - std::floor(at))};
}

/// Repeats a row's first and last values, `count` times.
void extend_row(float* row, int width, int count) {
    std::fill_n(row - count, count, row[0]);
    std::fill_n(row + width, count, row[width - 1]);
}

}  // namespace

int level_of_map(Point map, Point image) {
    int level = 0;
    while (level < coarsest_map_level && map.x <= ceil_divide(image.x, step_at(level + 1)) &&
           map.y <= ceil_divide(image.y, step_at(level + 1)))
        ++level;
    return level;
}

MapGrid::MapGrid(const FocusMap& own_map, Point own_image, int own_level)
    : map(own_map), image(own_image), level(own_level) {
    if (map.width * step_at(level) == image.x) return;
    for (int x = 0; x < in_tiles(static_cast<int>(size_at(level, image.x))); ++x) {
        const Between column = between(x, level, image.x, map.width);
        columns.push_back(static_cast<std::int32_t>(column.first));
        fractions.push_back(column.fraction);
    }
}

MapGrid::Between MapGrid::row_of(Index sample) const {
    return between(sample, level, image.y, map.height);
}

Index MapGrid::rows_for(Index end) const {
    if (end == 0) return 0;
    if (end == size_at(level, image.y)) return map.height;
    // Denoising looks one row further.
    const Between last = row_of(end - 1);
    return std::min<Index>(last.first + (last.fraction > 0 ? 3 : 2), map.height);
}

MapSource::MapSource(Arena& arena, const MapGrid& grid, const Pipelines& pipelines)
    : grid_(&grid),
      pipelines_(&focus_pipelines_for(pipelines)),
      reader_(arena, grid.map, grid.map.width, pipelines),
      radii_(arena, 4, {-1, in_tiles(grid.map.width) + 1}, 0, 1),
      denoised_(arena, 0, {-1, grid.columns.empty() ? 0 : in_tiles(grid.map.width) + 1}, 0, 1),
      stretched_(arena, 2, {0, size_at(grid.level, grid.image.x) + tile_columns}, 1) {}

void MapSource::start(const Optics& optics, const TiledRing& ring) {
    optics_ = &optics;
    ring_ = &ring;
    reader_.start(optics.map);
    taken_ = stretched_end_ = made_ = 0;
}

void MapSource::take(ConstView rows) {
    const int width = grid_->map.width;
    reader_.read(rows);
    const FloatRow radii = radii_.row(0, radii_.slot(taken_++));
    pipelines_->defocus(reader_.values(), optics_->buffer(), grid_->map.kind == MapKind::depth,
                        radii.buffer(in_tiles(width), 1));
    extend_row(radii.first, width, 1);
}

const float* MapSource::stretched(Index row) {
    const FloatRow result = stretched_.row(0, stretched_.slot(row));
    if (row < stretched_end_) return result.first;
    stretched_end_ = row + 1;

    const MapGrid& grid = *grid_;
    const int width = grid.map.width;
    const int origin = origin_at(grid.level);
    const std::array<Slot, 3> slots = {radii_.slot(std::max<Index>(row - 1, 0)), radii_.slot(row),
                                       radii_.slot(std::min<Index>(row + 1, grid.map.height - 1))};
    const FloatRow clean =
        grid.columns.empty() ? result.from(origin) : denoised_.row(0, denoised_.spare());
    const SlottedRows radii{radii_.at(-1, 0), 0, 1, slots.data(), 3};
    // Only small depth maps are sharpened. A mask's soft edge may be a true alpha matte.
    const bool steepens =
        grid.map.kind != MapKind::mask && level_of_map({width, grid.map.height}, grid.image) > 0;
    pipelines_->denoise(radii.planes(), radii.slots(),
                        static_cast<float>(1 / std::max(map_noise * optics_->range, 1e-6)),
                        steepens ? 1 : 0, clean.buffer(in_tiles(width), 1));
    extend_row(clean.first, width, grid.columns.empty() ? origin : 1);
    if (const auto count = static_cast<int>(grid.columns.size()); count > 0) {
        pipelines_->stretch(Buffer(clean.first, {width + 1}), Buffer(grid.columns.data(), {count}),
                            Buffer(grid.fractions.data(), {count}), result.buffer(count, 1));
    }
    return result.first;
}

void MapSource::make_rows(Index end) {
    const int width = in_tiles(static_cast<int>(ring_->width()));
    for (; made_ < end; ++made_) {
        const auto [first, fraction] = grid_->row_of(made_);
        const Index second = first + (fraction > 0 ? 1 : 0);
        if (taken_ < std::min<Index>(second + 2, grid_->map.height)) return;
        const float* upper = stretched(first);
        const float* lower = stretched(second);
        pipelines_->blend(Buffer(upper, {width}), Buffer(lower, {width}), fraction,
                          ring_->region({0, width}, {made_, made_ + 1}).buffer());
    }
}

}  // namespace phasorblur::detail
