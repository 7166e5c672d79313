#include "focus/lane.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {

Lane::Lane(Arena& arena, const FocusBlueprint& blueprint, const Scene& scene, int layer,
           Range columns)
    : blueprint_(&blueprint), scene_(&scene), layer_(layer), columns_(columns) {
    const std::optional<FocusBlueprint::Blurs>& blurs = blueprint.blurs[layer];
    if (!blurs) return;
    const auto blur = [&](const Blueprint& plan, bool lit) {
        return Blur{Strip(arena, plan, columns), plan.width.source_of(plan.columns_behind(columns)),
                    lit};
    };
    light_.emplace(blur(blurs->light, true));
    coverage_.emplace(blur(blurs->coverage, false));
}

void Lane::start() {
    for (std::optional<Blur>* blur : {&light_, &coverage_}) {
        if (*blur) (*blur)->next_row.reset();
    }
}

bool Lane::render(Range rows, const Ring& share, const Ring& result, Index left) {
    const Range to{columns_.begin - left, columns_.end - left};
    const int channels = blueprint_->layout.channels;
    if (!light_) {
        if (!has(scene_->layers_in(columns_, rows), layer_)) return false;
        for (Index y = rows.begin; y < rows.end; ++y) {
            const Slot slot = result.slot(y - rows.begin);
            take_share(true, columns_, y, row_of(result, to, slot, {0, channels}));
            take_share(false, columns_, y, row_of(result, to, slot, {channels, channels + 1}));
        }
        return true;
    }

    const Blueprint& plan = blueprint_->blurs[layer_]->light;
    const Layers in_reach =
        scene_->layers_in(light_->source_columns, plan.height.source_of(plan.rows_behind(rows)));
    if (!has(in_reach, layer_)) return false;
    run(*light_, rows, share, view_of(result, to, {0, rows.size()}));
    if (in_reach != Layers{1} << layer_) {
        run(*coverage_, rows, share, view_of(result, to, {0, rows.size()}, channels));
        return true;
    }
    for (int i = 0; i < rows.size(); ++i)
        std::fill_n(result.at(to.begin, result.slot(i), channels), to.size(), 1.0F);
    return true;
}

void Lane::run(Blur& blur, Range rows, const Ring& share, View result) const {
    Strip& strip = blur.strip;
    if (blur.next_row != rows.begin) strip.start({rows.begin, blueprint_->layout.height});
    blur.next_row = rows.end;
    while (result.height > 0) {
        if (const int count = std::min(strip.ready().size(), result.height); count > 0) {
            strip.pull(result.crop({0, 0, result.width, count}), count, columns_.begin);
            result = result.rows_from(count);
        } else {
            strip.push(share_of(blur, strip.next_input(), share), 1, blur.source_columns.begin);
        }
    }
}

ConstView Lane::share_of(const Blur& blur, Index y, const Ring& share) const {
    const Range columns = blur.source_columns;
    if (blur.lit && scene_->layers_in(columns, {y, y + 1}) == Layers{1} << layer_)
        return view_of(scene_->light(), columns, {y, y + 1});
    const Range to{0, columns.size()};
    take_share(blur.lit, columns, y, row_of(share, to, 0, {0, blur.lit ? share.channels() : 1}));
    return view_of(share, to, {0, 1});
}

void Lane::take_share(bool lit, Range columns, Index y, Buffer&& output) const {
    const FocusPipelines& pipelines = blueprint_->pipelines->focus;
    const Ring& light = scene_->light();
    const Ring& places = scene_->places();
    (lit ? pipelines.share_of_light : pipelines.share_of_coverage)(
        row_of(light, columns, light.slot(y)), row_of(places, columns, places.slot(y)),
        static_cast<float>(layer_), output);
}

}  // namespace phasorblur::detail
