#include "focus/layer_blur.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {

LayerBlur::LayerBlur(Arena& arena, const ScenePlan& plan, const Scene& scene, int layer,
                     Range columns)
    : plan_(&plan), scene_(&scene), layer_(layer), columns_(columns) {
    const std::optional<LayerPlan>& blurs = plan.blurs[layer];
    if (!blurs) return;
    light_.emplace(arena, blurs->light, columns);
    // A layer that is alone covers everything.
    if (plan.blurs.size() > 1) coverage_.emplace(arena, blurs->coverage, columns);
}

void LayerBlur::start() {
    if (light_) light_->stop();
    if (coverage_) coverage_->stop();
}

bool LayerBlur::render(Range rows, const Ring& result, Index left) {
    const Index column = columns_.begin - left;
    const int channels = plan_->layout.channels;
    if (!light_) {
        if (!has(scene_->layers.in(columns_, rows), layer_)) return false;
        for (Index y = rows.begin; y < rows.end; ++y) {
            const FloatRow row = result.row(column, result.slot(y - rows.begin));
            take_share(true, columns_, y, row);
            take_share(false, columns_, y, row.from(0, channels));
        }
        return true;
    }

    const LayerSet in_reach = scene_->layers.behind(plan_->blurs[layer_]->light, columns_, rows);
    if (!has(in_reach, layer_)) return false;
    run(true, rows, result, column);
    if (in_reach != LayerSet{1} << layer_) {
        run(false, rows, result, column);
        return true;
    }
    for (int i = 0; i < rows.size(); ++i)
        std::fill_n(result.at(column, result.slot(i), channels), columns_.size(), 1.0F);
    return true;
}

void LayerBlur::run(bool lit, Range rows, const Ring& result, Index column) {
    const int channels = plan_->layout.channels;
    (lit ? light_ : coverage_)
        ->give(
            rows, [&](Range columns, Index y, FloatRow row) { take_share(lit, columns, y, row); },
            [&](int i, FloatRow row) {
                const FloatRow to = result.row(column, result.slot(i));
                for (int c = 0; c < (lit ? channels : 1); ++c)
                    std::copy_n(row.from(0, c).first, columns_.size(),
                                to.from(0, lit ? c : channels).first);
            });
}

void LayerBlur::take_share(bool lit, Range columns, Index y, FloatRow share) const {
    const FocusPipelines& pipelines = plan_->pipelines->focus;
    const Ring& light = scene_->inputs.light();
    if (scene_->layers.in(columns, {y, y + 1}) == LayerSet{1} << layer_) {
        for (int c = 0; lit && c < light.channels(); ++c)
            std::copy_n(light.at(columns.begin, light.slot(y), c), columns.size(),
                        share.from(0, c).first);
        if (!lit) std::fill_n(share.first, columns.size(), 1.0F);
        return;
    }
    (lit ? pipelines.share_of_light : pipelines.share_of_coverage)(
        row_of(light, columns, light.slot(y)), scene_->parts(columns, y),
        static_cast<float>(layer_),
        share.buffer(in_granules(columns).size(), lit ? light.channels() : 1));
}

}  // namespace phasorblur::detail
