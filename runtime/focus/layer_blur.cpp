#include "focus/layer_blur.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {

LayerBlur::LayerBlur(Arena& arena, const ScenePlan& plan, const Scene& scene, int layer,
                     Range columns)
    : plan_(&plan), scene_(&scene), layer_(layer), columns_(columns) {
    const std::optional<ScenePlan::Blurs>& blurs = plan.blurs[layer];
    if (!blurs) return;
    light_.emplace(Blur{Strip(arena, blurs->light, columns), true});
    coverage_.emplace(Blur{Strip(arena, blurs->coverage, columns), false});
}

void LayerBlur::start() {
    for (std::optional<Blur>* blur : {&light_, &coverage_}) {
        if (*blur) (*blur)->next_row.reset();
    }
}

bool LayerBlur::render(Range rows, const Ring& result, Index left) {
    const Index column = columns_.begin - left;
    const int channels = plan_->layout.channels;
    if (!light_) {
        if (!has(scene_->layers_in(columns_, rows), layer_)) return false;
        for (Index y = rows.begin; y < rows.end; ++y) {
            const FloatRow row = result.row(column, result.slot(y - rows.begin));
            take_share(true, columns_, y, row);
            take_share(false, columns_, y, row.from(0, channels));
        }
        return true;
    }

    const StripPlan& blur = plan_->blurs[layer_]->light;
    const LayerSet in_reach = scene_->layers_in(blur.width.source_of(blur.columns_behind(columns_)),
                                                blur.height.source_of(blur.rows_behind(rows)));
    if (!has(in_reach, layer_)) return false;
    run(*light_, rows, result, column);
    if (in_reach != LayerSet{1} << layer_) {
        run(*coverage_, rows, result, column);
        return true;
    }
    for (int i = 0; i < rows.size(); ++i)
        std::fill_n(result.at(column, result.slot(i), channels), columns_.size(), 1.0F);
    return true;
}

void LayerBlur::run(Blur& blur, Range rows, const Ring& result, Index column) const {
    Strip& strip = blur.strip;
    if (blur.next_row != rows.begin) strip.start({rows.begin, plan_->layout.height});
    blur.next_row = rows.end;
    const int channels = plan_->layout.channels;
    Upcoming nothing;
    for (int given = 0; given < rows.size(); strip.advance(nothing)) {
        const int count = std::min(strip.ready().size(), rows.size() - given);
        strip.give_rows(count, {}, [&](int /*i*/, FloatRow row) {
            const FloatRow to = result.row(column, result.slot(given++));
            for (int c = 0; c < (blur.lit ? channels : 1); ++c)
                std::copy_n(row.from(0, c).first, columns_.size(),
                            to.from(0, blur.lit ? c : channels).first);
        });
        if (count > 0) continue;
        const Index y = strip.next_input();
        strip.take_row([&](Range columns, FloatRow row) { take_share(blur.lit, columns, y, row); });
    }
}

void LayerBlur::take_share(bool lit, Range columns, Index y, FloatRow share) const {
    const FocusPipelines& pipelines = plan_->pipelines->focus;
    const Ring& light = scene_->light();
    const Ring& parts = scene_->parts();
    (lit ? pipelines.share_of_light : pipelines.share_of_coverage)(
        row_of(light, columns, light.slot(y)), row_of(parts, columns, parts.slot(y)),
        static_cast<float>(layer_),
        share.buffer(in_granules(columns).size(), lit ? light.channels() : 1));
}

}  // namespace phasorblur::detail
