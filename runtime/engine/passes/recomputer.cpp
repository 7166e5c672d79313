#include "engine/passes/recomputer.hpp"

#include <algorithm>

namespace phasorblur::detail {
namespace {

/// A result of this fraction of the largest has a relative error of about 3e-4.
constexpr float least_trusted = 1.0F / 2048;
constexpr int zero_rows = mended_rows - 1;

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

Recomputer::Recomputer(Arena& arena, const Pipelines& pipelines, const Table& table, int blocks,
                       int cells)
    : pipelines_(&pipelines),
      table_(&table),
      blocks_(blocks),
      cells_(cells),
      lit_(arena.take<Range>(static_cast<std::size_t>(blocks) * cells)) {}

void Recomputer::start(Index first_row) const {
    std::fill_n(lit_, blocks_ * cells_, Range{first_row, first_row});
}

void Recomputer::note_light(int block, const Peaks& peaks, Range rows) const {
    const Index oldest = rows.begin - 2 * table_->half.y;  // that still reaches a result
    Range* lit = lit_ + block * cells_;
    for (int i = 0; i < peaks.count; ++i) {
        if (peaks.cells[i] > 0)
            lit[i] = {lit[i].end > oldest ? lit[i].begin : rows.begin, rows.end};
    }
}

Range Recomputer::lit_rows(int block, Index left, const Results& tile) const {
    const Range reach = tile.rows.widened(table_->half.y);
    if (cells_ == 0) return reach;
    const Index end = ceil_divide(tile.columns.end - left + 2 * table_->half.x, surveyed_columns);
    Range all{reach.end, reach.begin};
    for (Index i = (tile.columns.begin - left) / surveyed_columns; i < end; ++i) {
        if (const Range lit = lit_[block * cells_ + i]; lit.end > reach.begin) all = hull(all, lit);
    }
    return all.within(reach);
}

float Recomputer::noise_floor_of(const float* results, int length, int count, int stride) const {
    const auto [least, most] = extremes_of(*pipelines_, results, length, count, stride);
    const float noise_floor = least_trusted * most;
    return least < noise_floor ? noise_floor : 0;
}

void Recomputer::mend(const Ring& input, const RecentRows& recent, int block, Index left,
                      const Results& results, float noise_floor) const {
    const int width = mended_columns(pipelines_->lanes);
    Index x = results.columns.begin;
    for (const std::uint8_t in_doubt :
         Doubts(*pipelines_, input, recent, table_->half, results, noise_floor)) {
        x += width;
        if (in_doubt == 0) continue;
        const Results tile = results.within({x - width, x}, results.rows);
        if (const Range lit = lit_rows(block, left, tile); lit.size() > 0) {
            recompute(input, recent, tile, lit, noise_floor);
            continue;
        }
        for (int i = 0; i < tile.rows.size(); ++i)
            std::fill_n(tile.first + i * tile.stride, width, 0.0F);
    }
}

void Recomputer::recompute(const Ring& input, const RecentRows& recent, const Results& tile,
                           Range lit, float noise_floor) const {
    const Point half = table_->half;
    const int width = mended_columns(pipelines_->lanes);
    const int height = 2 * (half.y + zero_rows) + 1;
    const float* taps = &table_->taps[tile.channel % table_->channels * table_->columns * height];
    Buffer in_place(tile.first, {0, width, 1}, {0, tile.rows.size(), tile.stride});
    pipelines_->recompute_faint[table_->even ? 1 : 0](
        Buffer(input.at(tile.columns.begin - half.x, 0, tile.channel), {0, width + 2 * half.x, 1},
               {0, input.spare() + 1, 1}),
        Buffer(recent.from(lit.begin), {lit.size()}),
        Buffer(taps + (lit.begin - tile.rows.begin + half.y), {height, table_->columns}),
        noise_floor, in_place, in_place);
}

}  // namespace phasorblur::detail
