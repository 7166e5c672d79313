#include "focus/scene.hpp"

#include <algorithm>
#include <array>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

Index rows_kept(const ScenePlan& plan) {
    // An enlarger may look back to the cell above.
    const Index for_map = plan.cells ? 2 * plan.cells->down.largest_cell() : 0;
    return std::min<Index>(std::max<Index>(plan.rows_above, for_map) + plan.delay_rows(),
                           plan.layout.height);
}

/// A pipeline may start at any column, and run on for a granule.
Range with_overrun(int width) {
    return {0, width + granule};
}

}  // namespace

Scene::Scene(Arena& arena, const ScenePlan& plan)
    : plan_(&plan),
      reader_(arena, plan.map, plan.map.width, *plan.pipelines),
      light_(arena, rows_kept(plan), with_overrun(plan.layout.width), plan.layout.channels),
      places_(arena, rows_kept(plan), with_overrun(plan.layout.width), 1),
      bands_(rows_kept(plan) / scene_band_rows + 2),
      granules_(ceil_divide(plan.layout.width, granule)),
      layers_(arena.take<LayerSet>(bands_ * granules_)) {
    if (plan.last_outline_layer)
        map_places_.emplace(arena, 3, with_overrun(plan.map.width).widened(1), 0, 1);
    if (!plan.cells) return;
    const Index rows = plan.cells->down.cell_of(plan.delay_rows()) + 2 * CellAxis::neighbours;
    map_places_.emplace(arena, rows, with_overrun(plan.map.width), 1);
}

void Scene::start() {
    reader_.start();
    light_.clear_all();
    places_.clear_all();
}

bool Scene::take_light(ConstView rows, Index y) const {
    return plan_->converter.decode(rows, light_.row(0, light_.slot(y)));
}

void Scene::take_map(ConstView rows, Index y) {
    reader_.read(rows);
    const Ring& ring = map_places_ ? *map_places_ : places_;
    const Range columns{0, rows.width};
    const MapKind kind = plan_->map.kind;
    plan_->pipelines->focus.place(reader_.values(), plan_->spacing.buffer(), kind == MapKind::depth,
                                  kind == MapKind::mask, row_of(ring, columns, ring.slot(y)));
    // The rest of the last granule is surveyed too, and must bring no layer of its own.
    float* last = ring.at(columns.end - 1, ring.slot(y));
    std::fill_n(last + 1, granule, *last);

    if (!plan_->last_outline_layer) return;
    *ring.at(-1, ring.slot(y)) = *ring.at(0, ring.slot(y));
    if (y > 0) claim_outline(y - 1);
    if (y + 1 == plan_->map.height) claim_outline(y);
}

void Scene::claim_outline(Index y) const {
    const Ring& ring = *map_places_;
    const std::array<Slot, 3> slots = {ring.slot(std::max<Index>(y - 1, 0)), ring.slot(y),
                                       ring.slot(std::min<Index>(y + 1, plan_->map.height - 1))};
    plan_->pipelines->focus.claim_outline(ring.input(0), Buffer(slots.data(), {3}),
                                          static_cast<float>(*plan_->last_outline_layer),
                                          row_of(places_, {0, plan_->map.width}, places_.slot(y)));
}

void Scene::survey(Range columns, Range band) const {
    std::array<Slot, scene_band_rows> slots{};
    places_.list_slots(band, band, slots.data());
    plan_->pipelines->focus.find_layers(
        places_.input(columns.begin), Buffer(slots.data(), {band.size()}),
        Buffer(layers_of(band.begin / scene_band_rows) + columns.begin / granule,
               {in_granules(columns).size() / granule}));
}

LayerSet Scene::layers_in(Range columns, Range rows) const {
    LayerSet found = 0;
    for (Index band = rows.begin / scene_band_rows; band * scene_band_rows < rows.end; ++band) {
        const LayerSet* layers = layers_of(band);
        for (Index i = columns.begin / granule; i * granule < columns.end; ++i) found |= layers[i];
    }
    return found;
}

}  // namespace phasorblur::detail
