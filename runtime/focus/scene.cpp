#include "focus/scene.hpp"

#include <algorithm>
#include <array>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

Index rows_kept(const FocusBlueprint& blueprint) {
    // An enlarger may look back to the cell above.
    const Index for_map = blueprint.cells ? 2 * blueprint.cells->down.largest_cell() : 0;
    return std::min<Index>(std::max<Index>(blueprint.rows_above, for_map) + blueprint.delay_rows(),
                           blueprint.layout.height);
}

/// A pipeline may start at any column, and run on for a granule.
Range with_overrun(int width) {
    return {0, width + granule};
}

}  // namespace

Scene::Scene(Arena& arena, const FocusBlueprint& blueprint)
    : blueprint_(&blueprint),
      reader_(arena, blueprint.map, blueprint.map.width, *blueprint.pipelines),
      light_(arena, rows_kept(blueprint), with_overrun(blueprint.layout.width),
             blueprint.layout.channels),
      places_(arena, rows_kept(blueprint), with_overrun(blueprint.layout.width), 1),
      bands_(rows_kept(blueprint) / scene_band_rows + 2),
      granules_(ceil_divide(blueprint.layout.width, granule)),
      layers_(arena.take<Layers>(bands_ * granules_)) {
    if (blueprint.last_claimant)
        map_places_.emplace(arena, 3, with_overrun(blueprint.map.width).widened(1), 0, 1);
    if (!blueprint.cells) return;
    const Index rows =
        blueprint.cells->down.cell_of(blueprint.delay_rows()) + 2 * CellAxis::neighbours;
    map_places_.emplace(arena, rows, with_overrun(blueprint.map.width), 1);
}

void Scene::start() {
    reader_.start();
    light_.clear_all();
    places_.clear_all();
}

void Scene::take_light(ConstView rows, Index y) const {
    blueprint_->pixels.decode(rows, light_, 0, light_.slot(y));
    blueprint_->pixels.to_light(light_, {0, rows.width}, light_.slot(y));
}

void Scene::take_map(ConstView rows, Index y) {
    reader_.read(rows);
    const Ring& ring = map_places_ ? *map_places_ : places_;
    const Range columns{0, rows.width};
    const MapKind kind = blueprint_->map.kind;
    blueprint_->pipelines->focus.place(reader_.values(), blueprint_->ladder.buffer(),
                                       kind == MapKind::depth, kind == MapKind::mask,
                                       row_of(ring, columns, ring.slot(y)));
    // The rest of the last granule is surveyed too, and must bring no layer of its own.
    float* last = ring.at(columns.end - 1, ring.slot(y));
    std::fill_n(last + 1, granule, *last);

    if (!blueprint_->last_claimant) return;
    *ring.at(-1, ring.slot(y)) = *ring.at(0, ring.slot(y));
    if (y > 0) claim_outline(y - 1);
    if (y + 1 == blueprint_->map.height) claim_outline(y);
}

void Scene::claim_outline(Index y) const {
    const Ring& ring = *map_places_;
    const std::array<Slot, 3> slots = {
        ring.slot(std::max<Index>(y - 1, 0)), ring.slot(y),
        ring.slot(std::min<Index>(y + 1, blueprint_->map.height - 1))};
    blueprint_->pipelines->focus.claim_outline(
        ring.input(0), Buffer(slots.data(), {3}), static_cast<float>(*blueprint_->last_claimant),
        row_of(places_, {0, blueprint_->map.width}, places_.slot(y)));
}

void Scene::survey(Range columns, Range band) const {
    std::array<Slot, scene_band_rows> slots{};
    places_.list_slots(band, band, slots.data());
    blueprint_->pipelines->focus.find_layers(
        places_.input(columns.begin), Buffer(slots.data(), {band.size()}),
        Buffer(layers_of(band.begin / scene_band_rows) + columns.begin / granule,
               {in_granules(columns).size() / granule}));
}

Layers Scene::layers_in(Range columns, Range rows) const {
    Layers found = 0;
    for (Index band = rows.begin / scene_band_rows; band * scene_band_rows < rows.end; ++band) {
        const Layers* layers = layers_of(band);
        for (Index i = columns.begin / granule; i * granule < columns.end; ++i) found |= layers[i];
    }
    return found;
}

}  // namespace phasorblur::detail
