#include "engine/passes/mender.hpp"

#include <algorithm>
#include <array>

namespace phasorblur::detail {
namespace {

/// A result of this share of the largest is good to about three parts in ten thousand.
constexpr float least_trusted = 1.0F / 2048;
constexpr int zero_rows = mended_rows - 1;

}  // namespace

Mender::Table::Table(const TapGrid& grid)
    : half(grid.half()),
      even(grid.even_across()),
      columns(even ? half.x + 1 : grid.width()),
      channels(grid.channels()) {
    const int height = grid.height() + 2 * zero_rows;
    taps.resize(static_cast<std::size_t>(height) * columns * channels);
    for (int k = 0; k < columns * channels; ++k) {
        const int i = k % columns;
        const float share = even && i == half.x ? 0.5F : 1;
        for (int j = 0; j < grid.height(); ++j)
            taps[k * height + zero_rows + j] = share * grid.at(i - half.x, j - half.y, k / columns);
    }
}

Mender::Mender(Arena& arena, const Pipelines& pipelines, const Table& table, int most_rows)
    : pipelines_(&pipelines),
      table_(&table),
      recent_(arena, 2 * table.half.y + most_rows),
      reaching_(arena.take<Slot>(2 * table.half.y + mended_rows)) {}

float Mender::doubt_in(const float* results, int length, int count, int stride) const {
    std::array<float, 2> sizes{};
    pipelines_->extremes(Buffer(results, {0, length, 1}, {0, count, stride}),
                         Buffer(sizes.data(), {2}));
    const float doubt = least_trusted * sizes[1];
    return sizes[0] < doubt ? doubt : 0;
}

void Mender::mend(const Ring& input, Range columns, Range rows, int channel, float* results,
                  int stride, float doubt) const {
    const Point half = table_->half;
    const int tile = 2 * pipelines_->lanes;
    const auto tiles = static_cast<int>(ceil_divide(columns.size(), tile));
    const int height = 2 * half.y + mended_rows;
    const float* taps =
        &table_->taps[channel % table_->channels * table_->columns * (height + zero_rows)];
    for (Index top = rows.begin; top < rows.end; top += mended_rows) {
        const Range own{top, top + mended_rows};
        // Any row will do for those that have not come, since it meets only taps of 0.
        std::fill_n(reaching_, height, *recent_.from(top));
        std::copy_n(recent_.from(top - half.y), own.within(rows).size() + 2 * half.y, reaching_);
        pipelines_->mend[table_->even ? 1 : 0](
            Buffer(input.at(columns.begin - half.x, 0, channel), {0, tiles * tile + 2 * half.x, 1},
                   {0, input.spare() + 1, 1}, {0, 1, 0}),
            Buffer(reaching_, {height}), Buffer(taps, {height + zero_rows, table_->columns}), doubt,
            Buffer(results, {0, tiles * tile, 1}, {0, own.within(rows).size(), stride}),
            Buffer(results, {0, tile, 1}, {0, tiles, tile}, {0, mended_rows, stride}));
        results += mended_rows * stride;
    }
}

}  // namespace phasorblur::detail
