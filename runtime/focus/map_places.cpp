#include "focus/map_places.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {

constexpr int steepened_rows = 2 * MapPlaces::steepening_reach + 1;

MapPlaces::MapPlaces(Arena& arena, const MapPlan& plan, const Optics& optics)
    : plan_(&plan),
      optics_(&optics),
      reader_(arena, optics.map, plan.map_size->x, *plan.pipelines),
      radii_(arena, plan.cells ? steepened_rows : 1, padded(plan.grid.x, steepening_reach), 0, 1),
      row_(arena, 1, in_granules({0, plan.map_size->x}), 1) {}

void MapPlaces::start() {
    reader_.start(optics_->map);
    taken_ = placed_ = 0;
}

Range MapPlaces::take(ConstView rows, Index y, const Ring& places) {
    const MapPlan& plan = *plan_;
    const FocusPipelines& pipelines = plan.pipelines->focus;
    reader_.read(rows);
    if (taken_ == plan.grid.y || y != plan.map_row_of(taken_)) return {};

    const Range columns{0, plan.grid.x};
    const Slot slot = radii_.slot(taken_++);
    const bool reciprocal = optics_->map.kind == MapKind::depth;
    if (plan.map_columns.empty()) {
        pipelines.defocus(reader_.values(), optics_->buffer(), reciprocal,
                          row_of(radii_, columns, slot));
    } else {
        const Slot whole = row_.slot(0);
        pipelines.defocus(reader_.values(), optics_->buffer(), reciprocal,
                          row_of(row_, {0, plan.map_size->x}, whole));
        pipelines.gather(row_.input(0), Buffer(&whole, {1}),
                         Buffer(plan.map_columns.data(), {in_granules(columns).size(), 1}),
                         row_of(radii_, columns, slot));
    }
    pad(radii_, slot, plan.grid.x, steepening_reach);

    const bool waits = plan.cells && taken_ < plan.grid.y;
    const Range finished{placed_, std::max(placed_, taken_ - (waits ? steepening_reach : 0))};
    for (; placed_ < finished.end; ++placed_) place(placed_, places);
    return finished;
}

void MapPlaces::place(Index y, const Ring& places) const {
    const FocusPipelines& pipelines = plan_->pipelines->focus;
    const Range columns{0, plan_->grid.x};
    if (plan_->cells) {
        const auto slots = slots_around<steepening_reach>(radii_, y, plan_->grid.y);
        pipelines.steepen(radii_.input(0), Buffer(slots.data(), {steepened_rows}),
                          row_of(row_, columns, row_.slot(0)));
    }
    const Ring& radii = plan_->cells ? row_ : radii_;
    Buffer from = row_of(radii, columns, radii.slot(y));
    Buffer to = row_of(places, columns, places.slot(y));
    plan_->spacing ? pipelines.place(from, plan_->spacing->buffer(), to)
                   : pipelines.place_mask(from, to);
}

}  // namespace phasorblur::detail
