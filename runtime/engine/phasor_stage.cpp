#include "engine/phasor_stage.hpp"

#include <algorithm>

namespace phasorblur::detail {

PhasorTables::PhasorTables(Separable taps, const Pipelines& pipelines)
    : half_width(taps.half_width()), half_height(taps.half_height()) {
    // The pipelines meet every distance from both sides, even 0.
    for (Line& line : taps.across) line[0] /= 2;
    for (Line& line : taps.down) line[0] /= 2;
    const std::vector<int> own = pivot(taps);
    std::vector<int> mixed;
    for (int distance = 0; distance <= half_height; ++distance) {
        if (std::find(own.begin(), own.end(), distance) == own.end()) mixed.push_back(distance);
    }

    const auto count = static_cast<int>(ceil_divide(taps.terms(), most_terms));
    for (int i = 0; i < count; ++i) {
        const int first = taps.terms() * i / count;
        const int end = taps.terms() * (i + 1) / count;
        Sweep sweep{end - first, {}, {}, {own.begin() + first, own.begin() + end}};
        const auto append = [&](std::vector<float>& table, const std::vector<Line>& lines,
                                int distance) {
            for (int k = first; k < end; ++k)
                table.push_back(static_cast<float>(lines[k][distance]));
        };
        for (int distance = 0; distance <= half_width; ++distance)
            append(sweep.across, taps.across, distance);
        for (const int distance : mixed) append(sweep.down, taps.down, distance);
        sweep.distances.insert(sweep.distances.end(), mixed.begin(), mixed.end());

        // Rows of zeros fill the last group.
        const std::size_t rows = round_up(static_cast<int>(mixed.size()), pipelines.mixed_rows);
        sweep.down.resize(rows * sweep.terms);
        sweep.distances.resize(rows + sweep.terms, half_height);
        sweeps.push_back(std::move(sweep));
    }
}

PhasorStage::PhasorStage(Arena& arena, const PhasorTables& tables, const Pipelines& pipelines,
                         Range columns, Range readable, Index height, int channels)
    : tables_(&tables),
      pipelines_(&pipelines),
      columns_(in_granules(columns)),
      sums_(arena, std::min<Index>(2 * tables.half_height + band_rows, height),
            hull(columns_, readable), columns_.begin, channels),
      reached_(arena.take<Slot>(2 * tables.half_height + band_rows)),
      targets_(arena.take<Slot>(std::size_t{2} * band_rows *
                                (tables.half_height + pipelines.mixed_rows))) {}

void PhasorStage::start(Range rows) {
    sums_.clear_all();
    rows_ = rows;
    next_input_ = rows.begin - tables_->half_height;
}

bool PhasorStage::has_room() const {
    const Index reach = std::min(next_input_ + band_rows + tables_->half_height, rows_.end);
    return reach - rows_.begin <= sums_.capacity();
}

void PhasorStage::add(const Ring& input, const Slot* slots, int count) {
    const int half = tables_->half_height;
    sums_.list_slots(Range{next_input_, next_input_ + count}.widened(half), rows_, reached_);
    for (const PhasorTables::Sweep& sweep : tables_->sweeps) {
        Slot* target = targets_;
        for (const Slot* centre = reached_ + half; centre != reached_ + half + count; ++centre) {
            for (const int distance : sweep.distances) {
                *target++ = centre[-distance];
                *target++ = centre[distance];
            }
        }
        const int terms = sweep.terms;
        const auto distances = static_cast<int>(sweep.distances.size());
        pipelines_->phasor_passes[terms - 1](
            input.input(columns_.begin), Buffer(slots, count),
            Buffer(sweep.across.data(), {{0, terms, 1}, {0, tables_->half_width + 1, terms}}),
            Buffer(sweep.down.data(), {{0, terms, 1}, {0, distances - terms, terms}}),
            Buffer(targets_, {{0, 2, 1}, {0, distances, 2}, {0, count, 2 * distances}}),
            sums_.output(columns_));
    }
    next_input_ += count;
}

Range PhasorStage::finished() const {
    return Range{rows_.begin, next_input_ - tables_->half_height}.within(rows_);
}

void PhasorStage::release_row() {
    sums_.clear(sums_.slot(rows_.begin++));
}

}  // namespace phasorblur::detail
