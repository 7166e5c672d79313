#include "focus/scene.hpp"

#include <algorithm>
#include <array>

namespace phasorblur::detail {

Scene::Scene(Arena& arena, const ScenePlan& plan, const Optics& optics)
    : pipelines(&plan.pipelines->focus),
      flat(plan.blurs.size() == 1),
      inputs(arena, plan, optics, plan.rows_ahead(), flat ? 0 : plan.rows_above),
      parts(arena, flat ? 0 : std::min(plan.rows_above + plan.rows_ahead(), plan.layout.height),
            padded(plan.layout.width, 0), part_plane::light + plan.layout.channels),
      layers(arena, plan.layout.width, plan.rows_above + plan.rows_ahead()) {}

void Scene::start() {
    inputs.start();
    parts.clear_all();
}

void Scene::survey(Range columns, Range band) const {
    const int tiles = in_granules(columns).size() / granule;
    if (flat) {
        std::fill_n(layers.at(columns.begin, band.begin), tiles, 1);
        return;
    }
    for (Index y = band.begin; y < band.end; ++y)
        inputs.unmix(columns, y, parts.row(columns.begin, parts.slot(y)));
    std::array<Slot, scene_band_rows> slots{};
    parts.list_slots(band, band, slots.data());
    pipelines->find_layers(parts.input(columns.begin), Buffer(slots.data(), {band.size()}),
                           Buffer(layers.at(columns.begin, band.begin), {tiles}));
}

}  // namespace phasorblur::detail
