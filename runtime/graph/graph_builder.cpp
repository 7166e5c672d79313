#include "graph/graph_builder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/stages.hpp"

namespace phasorblur::detail {
namespace {

/// The coarsest level from which codes are upsampled. Coarser layers are first upsampled to it as
/// light.
constexpr int coarsest_merged_level = 2;

}  // namespace

GraphBuilder::GraphBuilder(const GraphPlan& plan, const LayerStack& layers, Batch batch)
    : stack(layers),
      graph({plan.layout.width, plan.layout.height}, plan.options.border, batch.band_rows,
            batch.span_columns),
      plan_(plan) {
    Stage light{nullptr, 0, plan.decodes() ? plan.layout.channels : 0};
    light.lazy = true;
    light.bordered = plan.options.live;
    light.black_planes = light.planes;
    light_.push_back(graph.add(light));
}

StageId GraphBuilder::light_at(int level) {
    while (static_cast<int>(light_.size()) <= level) {
        const bool bins = light_.size() == 1 && !plan_.decodes();
        light_.push_back(bins ? add_bins(graph, plan_.layout.channels)
                              : add_downsampling(graph, light_.back()));
    }
    return light_[level];
}

const Layer& GraphBuilder::finest_blurred_layer() const {
    // The sharp layer needs no stage, since the merge supplies it, unless it is the only layer.
    return stack.layers()[stack.layers().size() > 1 ? 1 : 0];
}

StageId GraphBuilder::light_for_one_radius() {
    return light_at(std::min(finest_blurred_layer().level, coarsest_merged_level));
}

void GraphBuilder::add_one_radius(StageId surface, StageId coefficients) {
    const Layer& finest = finest_blurred_layer();
    const Layer& last = stack.layers().back();
    while (graph[surface].level < finest.level) surface = add_downsampling(graph, surface);

    const auto add_layer = [&](const Layer& layer, StageId coarser) {
        StageId input = surface;
        while (graph[input].level < layer.level) input = add_downsampling(graph, input, true);
        return add_whole_blur(graph, {input, reach_at(layer.side, layer.level)}, layer.halves,
                              coarser, coefficients != no_stage ? plan_.bokeh.fringe_planes() : 0);
    };
    const bool fades = &finest != &last;
    const StageId blurred = add_layer(finest, fades ? add_layer(last, no_stage) : no_stage);
    const int level = std::min(graph[blurred].level, coarsest_merged_level);
    add_merge(graph, plan_, add_normalisation(graph, plan_, blurred, level), coefficients);
}

Graph GraphBuilder::finished() && {
    graph.size_rings();
    return std::move(graph);
}

double GraphBuilder::bound_on(const Layer& layer) const {
    if (plan_.options.max_radius == 0) return std::abs(layer.radius);
    if (layer.index == 0 && plan_.radii.only_ends && stack.layers().size() > 1) return 0;
    return std::min(
        {largest_radius_of(layer), plan_.options.max_radius,
         std::ldexp(farthest_layer_tap - tap_chunk_columns, layer.level) / plan_.bokeh.spread()});
}

Point GraphBuilder::reach_at(Side side, int level) const {
    Point half;
    for (const Layer& layer : stack.layers()) {
        if (layer.side != side || layer.level != level) continue;
        const Point layer_half = plan_.bokeh.half(bound_on(layer), level);
        half = {std::max(half.x, layer_half.x), std::max(half.y, layer_half.y)};
    }
    return half.x + half.y > 0 ? FoldedTaps::reach_for(half) : Point{};
}

}  // namespace phasorblur::detail
