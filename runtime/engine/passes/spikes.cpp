#include "engine/passes/spikes.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

namespace phasorblur::detail {
namespace {

/// Even a large area that is this many times as bright as the faintest cell puts no result in
/// doubt.
constexpr float harmless_ratio = 512;
/// A light is taken to fill at most this many samples. In a larger kernel it is diluted.
constexpr double largest_light = 256;
/// There is room for one sample in this many.
constexpr int samples_per_spike = 16;
/// The most neighbours that are added at once.
constexpr int longest_run = 8;

/// The taps that are worth adding for each faint sample, to save it from being mended. A tap costs
/// as much as a few that are summed in recomputing, and the Fourier passes mend at a fixed price.
constexpr double taps_worth_adding(double area) {
    return std::min(area / 8, 256.0);
}
/// The same for a black sample. Those are mended cheaply, except near light.
constexpr double taps_worth_adding_on_black = 16;

/// How far a spike's row lies below another that is recent.
int rows_below(std::uint16_t spike_row, Index row) {
    return static_cast<std::int16_t>(spike_row - static_cast<std::uint16_t>(row));
}

}  // namespace

Peaks::Peaks(const Pipelines& pipelines, const float* input, int width, const Slot* slots, int rows)
    : count(static_cast<int>(ceil_divide(width, surveyed_columns))) {
    pipelines.find_peaks(Buffer(input, {0, width, 1}, {0, INT32_MAX, 1}), Buffer(slots, {rows}),
                         Buffer(cells.data(), {count}));
}

Spikes::Table::Table(const TapGrid& grid, const Pipelines& table)
    : pipelines(&table),
      half(grid.half()),
      channels(grid.channels()),
      pitch(grid.width() + longest_run + table.lanes),
      light(index_of(0, 0, channels)) {
    for (int channel = 0; channel < channels; ++channel) {
        for (int j = -half.y; j <= half.y; ++j) {
            const float* taps = &grid.at(-half.x, j, channel);
            std::reverse_copy(taps, taps + grid.width(), &light[index_of(0, half.y - j, channel)]);
        }
    }
}

std::size_t Spikes::Table::index_of(Index x, Index y, int channel) const {
    return (Index{channel} * (2 * half.y + 1 + spike_rows) + spike_rows + y) * pitch + x;
}

Spikes::Spikes(Arena& arena, const Table& table, Range columns, int rows)
    : table_(&table),
      columns_(columns),
      rows_(rows),
      capacity_(columns.size() * rows / samples_per_spike),
      spikes_(arena.take<Spike>(capacity_)) {}

void Spikes::find(const Peaks& peaks, const float* input, const Slot* slots, Range rows) {
    if (const Spike* oldest = first_from(rows.end - rows_); oldest != spikes_) {
        count_ -= static_cast<int>(oldest - spikes_);
        std::copy_n(oldest, count_, spikes_);
    }

    float highest = 0;
    float lowest = FLT_MAX;
    int black = 0;
    for (const float peak : peaks) {
        highest = std::max(highest, peak);
        lowest = std::min(lowest, peak > 0 ? peak : FLT_MAX);
        black += peak > 0 ? 0 : 1;
    }
    if (highest == 0) return;

    const double area = (2.0 * table_->half.x + 1) * (2.0 * table_->half.y + 1);
    // The spikes that would cost a tap for each sample of a cell.
    const double cell = surveyed_columns * rows.size() / area;
    if (black > 0 && list(peaks, input, slots, rows, 0, taps_worth_adding_on_black * black * cell))
        return;

    const double ratio = harmless_ratio * std::max(1.0, area / largest_light);
    if (highest <= ratio * lowest) return;
    int faint = 0;
    for (const float peak : peaks) faint += peak > 0 && peak * ratio < highest ? 1 : 0;
    list(peaks, input, slots, rows, static_cast<float>(ratio * lowest),
         taps_worth_adding(area) * faint * cell);
}

bool Spikes::list(const Peaks& peaks, const float* input, const Slot* slots, Range rows,
                  float ceiling, double most) {
    const auto limit = static_cast<int>(std::min<double>(count_ + most, capacity_));
    int count = count_;
    for (int i = 0; i < rows.size(); ++i) {
        const float* row = input + slots[i];
        for (int cell = 0; cell < peaks.count; ++cell) {
            if (peaks.cells[cell] <= ceiling) continue;
            const int end = std::min((cell + 1) * surveyed_columns, columns_.size());
            for (int x = cell * surveyed_columns; x < end; ++x) {
                if (std::abs(row[x]) <= ceiling) continue;
                if (count == limit) return false;
                spikes_[count++] = {static_cast<std::uint16_t>(x),
                                    static_cast<std::uint16_t>(rows.begin + i), row[x]};
            }
        }
    }
    count_ = count;
    return true;
}

const Spikes::Spike* Spikes::first_from(Index row) const {
    return std::partition_point(spikes_, spikes_ + count_,
                                [&](const Spike& spike) { return rows_below(spike.row, row) < 0; });
}

void Spikes::show(bool shown, float* input, const Slot* slots, Range rows) const {
    const Spike* end = first_from(rows.end);
    for (const Spike* spike = first_from(rows.begin); spike != end; ++spike)
        input[slots[rows_below(spike->row, rows.begin)] + spike->column] = shown ? spike->value : 0;
}

void Spikes::add_to(const Results& results) const {
    const Range rows = results.rows.widened(table_->half.y);
    const Spike* end = first_from(rows.end);
    for (const Spike* first = first_from(rows.begin); first != end;) {
        int count = 1;
        while (count < longest_run && first + count != end && first[count].row == first->row &&
               first[count].column == first->column + count)
            ++count;
        add_run(first, count, results);
        first += count;
    }
}

void Spikes::add_run(const Spike* first, int count, const Results& results) const {
    const Table& t = *table_;
    const Index left = columns_.begin + first->column - t.half.x;
    const Range columns = Range{left, left + 2 * t.half.x + count}.within(results.columns);
    if (columns.size() == 0) return;
    // These count from the results' first row, and are whole groups.
    const int top = rows_below(first->row, results.rows.begin) - t.half.y;
    const int begin = std::max(top, 0) / spike_rows * spike_rows;
    const int rows =
        round_up(std::min(top + 2 * t.half.y + 1, results.rows.size()), spike_rows) - begin;

    const halide_dimension_t across{0, round_up(columns.size(), t.pipelines->lanes), 1};
    Buffer in_place(results.at(columns.begin, results.rows.begin + begin), across,
                    {0, rows, results.stride});
    t.pipelines->add_spikes(
        Buffer(
            &t.light[t.index_of(columns.begin - left, begin - top, results.channel % t.channels)],
            across, {0, rows, t.pitch}),
        Buffer(&first->value, {0, count, sizeof(Spike) / sizeof(float)}, {}), in_place, in_place);
}

}  // namespace phasorblur::detail
