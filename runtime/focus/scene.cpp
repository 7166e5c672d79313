#include "focus/scene.hpp"

#include <algorithm>
#include <array>

namespace phasorblur::detail {

Scene::Scene(Arena& arena, const ScenePlan& plan, const Optics& optics)
    : pipelines(&plan.pipelines->focus),
      inputs(arena, plan, optics, plan.rows_ahead(), plan.rows_above),
      parts(arena, std::min(plan.rows_above + plan.rows_ahead(), plan.layout.height),
            padded(plan.layout.width, 0), part_plane::light + plan.layout.channels),
      layers(arena, plan.layout.width, parts.capacity()) {}

void Scene::start() {
    inputs.start();
    parts.clear_all();
}

void Scene::survey(Range columns, Range band) const {
    for (Index y = band.begin; y < band.end; ++y)
        inputs.unmix(columns, y, parts.row(columns.begin, parts.slot(y)));
    std::array<Slot, scene_band_rows> slots{};
    parts.list_slots(band, band, slots.data());
    pipelines->find_layers(
        parts.input(columns.begin), Buffer(slots.data(), {band.size()}),
        Buffer(layers.at(columns.begin, band.begin), {in_granules(columns).size() / granule}));
}

}  // namespace phasorblur::detail
