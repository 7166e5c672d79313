#include "focus/scene.hpp"

#include <algorithm>
#include <array>

namespace phasorblur::detail {
namespace {

/// A layer that is alone never starts again, and leaves no gap, so nothing looks back.
Inputs::History history_for(const ScenePlan& plan) {
    const int above = plan.blurs.size() > 1 ? plan.rows_above : 0;
    return {above, plan.unmixes ? 0 : above};
}

}  // namespace

Scene::Scene(Arena& arena, const ScenePlan& plan, const Optics& optics)
    : inputs(arena, plan, optics, plan.rows_ahead(), history_for(plan)),
      layers(arena, plan.layout.width, plan.rows_above + plan.rows_ahead()),
      plan_(&plan) {
    if (!plan.unmixes) return;
    parts_.emplace(arena, std::min(plan.rows_above + plan.rows_ahead(), plan.layout.height),
                   padded(plan.layout.width, 0), part_plane::light + plan.layout.channels);
}

void Scene::start() {
    inputs.start();
    if (parts_) parts_->clear_all();
}

void Scene::survey(Range columns, Range band) const {
    for (Index y = band.begin; parts_ && y < band.end; ++y)
        inputs.unmix(columns, y, parts_->row(columns.begin, parts_->slot(y)));
    const Ring& ring = parts_ ? *parts_ : inputs.places();
    std::array<Slot, scene_band_rows> slots{};
    ring.list_slots(band, band, slots.data());
    const int width = in_granules(columns).size();
    plan_->pipelines->focus.find_layers(
        Buffer(ring.at(columns.begin, 0), {0, width, 1}, {0, ring.spare() + 1, 1},
               {0, part_plane::light, parts_ ? ring.channel_stride() : 0}),
        Buffer(slots.data(), {band.size()}),
        Buffer(layers.at(columns.begin, band.begin), {width / granule}));
}

Buffer Scene::parts(Range columns, Index y) const {
    if (parts_) return row_of(*parts_, columns, parts_->slot(y));
    const Ring& places = inputs.places();
    return FloatRow{places.at(columns.begin, places.slot(y)), 0}.buffer(
        in_granules(columns).size(), part_plane::light + plan_->layout.channels);
}

}  // namespace phasorblur::detail
