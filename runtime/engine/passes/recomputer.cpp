#include "engine/passes/recomputer.hpp"

#include <algorithm>
#include <array>

namespace phasorblur::detail {
namespace {

/// A result of this fraction of the largest has a relative error of about 3e-4.
constexpr float least_trusted = 1.0F / 2048;
constexpr int zero_rows = recomputed_rows - 1;

}  // namespace

Recomputer::Table::Table(const TapGrid& grid)
    : half(grid.half()),
      even(grid.even_across()),
      columns(even ? half.x + 1 : grid.width()),
      channels(grid.channels()) {
    const int height = grid.height() + 2 * zero_rows;
    taps.resize(static_cast<std::size_t>(height) * columns * channels);
    for (int k = 0; k < columns * channels; ++k) {
        const int i = k % columns;
        const float weight = even && i == half.x ? 0.5F : 1;
        for (int j = 0; j < grid.height(); ++j)
            taps[k * height + zero_rows + j] =
                weight * grid.at(i - half.x, j - half.y, k / columns);
    }
}

Recomputer::Recomputer(Arena& arena, const Pipelines& pipelines, const Table& table, int most_rows)
    : pipelines_(&pipelines),
      table_(&table),
      recent_(arena, 2 * table.half.y + most_rows),
      reaching_(arena.take<Slot>(2 * table.half.y + recomputed_rows)) {}

float Recomputer::noise_floor_of(const float* results, int length, int count, int stride) const {
    std::array<float, 2> magnitudes{};
    pipelines_->extremes(Buffer(results, {0, length, 1}, {0, count, stride}),
                         Buffer(magnitudes.data(), {2}));
    const float noise_floor = least_trusted * magnitudes[1];
    return magnitudes[0] < noise_floor ? noise_floor : 0;
}

void Recomputer::recompute(const Ring& input, Range columns, Range rows, int channel,
                           float* results, int stride, float noise_floor) const {
    const Point half = table_->half;
    const int tile = 2 * pipelines_->lanes;
    const auto tiles = static_cast<int>(ceil_divide(columns.size(), tile));
    const int height = 2 * half.y + recomputed_rows;
    const float* taps =
        &table_->taps[channel % table_->channels * table_->columns * (height + zero_rows)];
    for (Index top = rows.begin; top < rows.end; top += recomputed_rows) {
        const Range tile_rows{top, top + recomputed_rows};
        // Rows that have not arrived can use any slot, since they meet only zero taps.
        std::fill_n(reaching_, height, *recent_.from(top));
        std::copy_n(recent_.from(top - half.y), tile_rows.within(rows).size() + 2 * half.y,
                    reaching_);
        pipelines_->recompute_faint[table_->even ? 1 : 0](
            Buffer(input.at(columns.begin - half.x, 0, channel), {0, tiles * tile + 2 * half.x, 1},
                   {0, input.spare() + 1, 1}, {0, 1, 0}),
            Buffer(reaching_, {height}), Buffer(taps, {height + zero_rows, table_->columns}),
            noise_floor,
            Buffer(results, {0, tiles * tile, 1}, {0, tile_rows.within(rows).size(), stride}),
            Buffer(results, {0, tile, 1}, {0, tiles, tile}, {0, recomputed_rows, stride}));
        results += recomputed_rows * stride;
    }
}

}  // namespace phasorblur::detail
