#include "focus/scene.hpp"

#include <algorithm>
#include <array>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

Index rows_kept(const ScenePlan& plan) {
    // An enlarger may look back to the cell above.
    const Index for_map = plan.cells ? 2 * plan.cells->down.largest_cell() : 0;
    const Index above = std::max<Index>({plan.rows_above, for_map, outline_reach});
    return std::min<Index>(above + plan.delay_rows(), plan.layout.height);
}

Index rows_of_parts(const ScenePlan& plan) {
    return std::min(plan.rows_above + plan.rows_ahead(), plan.layout.height);
}

}  // namespace

Scene::Scene(Arena& arena, const ScenePlan& plan)
    : plan_(&plan),
      map_(arena, plan),
      light_(arena, rows_kept(plan), padded(plan.layout.width, outline_reach), 0,
             plan.layout.channels),
      places_(arena, std::min(plan.rows_ahead() + 2 * outline_reach, plan.layout.height),
              padded(plan.layout.width, outline_reach), 0, 1),
      parts_(arena, rows_of_parts(plan), padded(plan.layout.width, 0),
             part_plane::light + plan.layout.channels),
      bands_(rows_kept(plan) / scene_band_rows + 2),
      granules_(ceil_divide(plan.layout.width, granule)),
      layers_(arena.take<LayerSet>(bands_ * granules_)) {
    if (!plan.cells) return;
    const Index rows = plan.cells->down.cell_of(plan.delay_rows()) + 2 * CellAxis::neighbours +
                       MapPlaces::steepening_reach;
    small_places_.emplace(arena, rows, padded(plan.grid.x, 0), 1);
}

void Scene::start() {
    map_.start();
    parts_.clear_all();
}

bool Scene::take_light(ConstView rows, Index y) const {
    const bool finite = plan_->converter.decode(rows, light_.row(0, light_.slot(y)));
    pad(light_, light_.slot(y), rows.width, outline_reach);
    return finite;
}

void Scene::take_map(ConstView rows, Index y) {
    const Ring& ring = small_places_ ? *small_places_ : places_;
    const Range made = map_.take(rows, y, ring);
    for (Index row = made.begin; row < made.end; ++row)
        pad(ring, ring.slot(row), plan_->grid.x, small_places_ ? 0 : outline_reach);
}

void Scene::pad_places(Range columns, Index y) const {
    pad(places_, places_.slot(y), plan_->layout.width, outline_reach, columns);
}

void Scene::unmix(Range columns, Index y) const {
    const ScenePlan& plan = *plan_;
    const auto light_slots = slots_around<outline_reach>(light_, y, plan.layout.height);
    const auto place_slots = slots_around<outline_reach>(places_, y, plan.layout.height);
    const int lanes = plan.pipelines->lanes;
    plan.pipelines->focus.unmix(
        light_.input(columns.begin), Buffer(light_slots.data(), {2 * outline_reach + 1}),
        places_.input(columns.begin), Buffer(place_slots.data(), {2 * outline_reach + 1}),
        Buffer(plan.outlines.rules.data(), {outline_rule::count}), plan.outlines.rim,
        plan.converter.conversion().colours, plan.converter.white(),
        Buffer(parts_.at(columns.begin, parts_.slot(y)), {0, lanes, 1},
               {0, in_granules(columns).size() / lanes, lanes},
               {0, parts_.channels(), parts_.channel_stride()}));
}

void Scene::survey(Range columns, Range band) const {
    for (Index y = band.begin; y < band.end; ++y) unmix(columns, y);
    std::array<Slot, scene_band_rows> slots{};
    parts_.list_slots(band, band, slots.data());
    plan_->pipelines->focus.find_layers(
        parts_.input(columns.begin), Buffer(slots.data(), {band.size()}),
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
