#include "focus/enlarger.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {

constexpr int neighbours = CellAxis::neighbours;

Enlarger::Enlarger(Arena& arena, const MapPlan& plan, Rings rings, Range columns)
    : plan_(&plan),
      cells_(&*plan.cells),
      rings_(rings),
      columns_(columns),
      cell_columns_(
          hull(cells_->across.around(columns.begin), cells_->across.around(columns.end - 1))),
      colours_(arena, 1, in_granules(cell_columns_), plan.layout.channels),
      spread_(arena, neighbours, in_granules(columns), neighbours * (plan.layout.channels + 1)) {}

void Enlarger::make_row(Index y) {
    fill_row(y);
    pad(rings_.places, rings_.places.slot(y), plan_->layout.width, outline_reach, columns_);
}

void Enlarger::fill_row(Index y) {
    const CellAxis& down = cells_->down;
    const Ring& places = rings_.places;
    const Range around = down.around(y);
    if (const std::optional<float> place = even_place(around)) {
        std::fill_n(places.at(columns_.begin, places.slot(y)), in_granules(columns_).size(),
                    *place);
        return;
    }
    next_spread_ = std::max(next_spread_, around.begin);
    while (next_spread_ < around.end) spread(next_spread_++);

    std::array<Slot, neighbours> slots{};
    for (int i = 0; i < neighbours; ++i) slots[i] = spread_.slot(down.neighbour(y, i));
    const Ring& light = rings_.light;
    plan_->pipelines->focus.enlarge(
        row_of(light, columns_, light.slot(y)), plan_->converter.conversion().colours,
        plan_->converter.white(), spread_.input(columns_.begin), Buffer(slots.data(), {neighbours}),
        Buffer(&cells_->weights[columns_.begin], {cells_->pitch, neighbours}),
        Buffer(down.weights(y).data(), {neighbours}), row_of(places, columns_, places.slot(y)));
}

/// Most of a mask is even, and needs no guidance.
std::optional<float> Enlarger::even_place(Range cell_rows) {
    const Ring& places = rings_.small_places;
    for (; next_judged_ < cell_rows.end; ++next_judged_) {
        const float* row = places.at(cell_columns_.begin, places.slot(next_judged_));
        const bool even = std::equal(row + 1, row + cell_columns_.size(), row);
        even_places_[next_judged_ % neighbours] = even ? std::optional(*row) : std::nullopt;
    }
    const std::optional<float> place = even_places_[cell_rows.begin % neighbours];
    for (Index row = cell_rows.begin; row < cell_rows.end; ++row) {
        if (even_places_[row % neighbours] != place) return std::nullopt;
    }
    return place;
}

void Enlarger::spread(Index cell_row) {
    const auto gather = plan_->pipelines->focus.gather;
    const auto table = [&](const std::int32_t* first, Range columns, int count) {
        return Buffer(first + columns.begin, {cells_->pitch, count});
    };

    const Ring& light = rings_.light;
    const int probes = cells_->down.probes();
    std::array<Slot, CellAxis::most_probes> rows{};
    for (int i = 0; i < probes; ++i) rows[i] = light.slot(cells_->down.probe(cell_row, i));
    const Slot colour_slot = colours_.slot(0);
    gather(light.input(0), Buffer(rows.data(), {probes}),
           table(cells_->probes.data(), cell_columns_, cells_->across.probes()),
           colours_.row(cell_columns_.begin, colour_slot)
               .buffer(round_up(cell_columns_.size(), plan_->pipelines->lanes), light.channels()));

    const Ring& places = rings_.small_places;
    const Slot place_slot = places.slot(cell_row);
    const Slot to = spread_.slot(cell_row);
    const Index planes = light.channels() + 1;
    for (Index i = 0; i < neighbours; ++i) {
        const std::int32_t* cells = &cells_->neighbours[i * cells_->pitch];
        gather(places.input(0), Buffer(&place_slot, {1}), table(cells, columns_, 1),
               row_of(spread_, columns_, to, {i * planes, i * planes + 1}));
        gather(colours_.input(0), Buffer(&colour_slot, {1}), table(cells, columns_, 1),
               row_of(spread_, columns_, to, {i * planes + 1, (i + 1) * planes}));
    }
}

}  // namespace phasorblur::detail
