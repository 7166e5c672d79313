#include "focus/graph_builder.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "focus/history.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// Codes are enlarged from this level at most. The rest of the way is taken in light.
constexpr int coarsest_merged_level = 2;

class GraphBuilder {
public:
    GraphBuilder(const DefocusPlan& plan, const LayerStack& stack, Batch batch)
        : plan_(plan),
          stack_(stack),
          graph_({plan.layout.width, plan.layout.height}, plan.options.border, batch.band_rows,
                 batch.span_columns) {}

    Graph build() && {
        add_sources();
        if (!plan_.options.live) {
            add_scene();
        } else if (plan_.setting.radii.only_ends) {
            add_one_radius();
        } else {
            const StageId scene = add_scene();
            const StageId lines = add_depth_lines(graph_, scene);
            add_merge(graph_, plan_, add_finish(graph_, plan_, scene, 1), lines);
        }
        graph_.finish();
        return std::move(graph_);
    }

private:
    void add_sources() {
        Stage light{nullptr, 0, plan_.decodes() ? plan_.layout.channels : 0};
        light.lazy = true;
        light.surface = plan_.options.live;
        light.black_planes = light.planes;
        light_.push_back(graph_.add(light));

        Stage map{nullptr, plan_.map_levels.finer(), 1};
        map.lazy = true;
        for (std::size_t i = 0; i < plan_.grids.size(); ++i) maps_[i] = graph_.add(map);
        if (!plan_.steadies()) return;
        const StageId stillness = add_stillness(graph_, light_at(motion_level));
        for (std::size_t i = 0; i < plan_.grids.size(); ++i)
            maps_[i] = add_steadied(graph_, maps_[i], stillness);
    }

    /// The picture as it is. Its levels are added as they are first asked for.
    StageId light_at(int level) {
        while (static_cast<int>(light_.size()) <= level) {
            const bool bins = light_.size() == 1 && !plan_.decodes();
            light_.push_back(bins ? add_bins(graph_, plan_.layout.channels)
                                  : add_halving(graph_, light_.back()));
        }
        return light_[level];
    }

    StageId add_scene() {
        const auto [map, matte] = maps_;
        const StageId outlines = plan_.setting.radii.only_ends
                                     ? add_outlines(graph_, plan_, no_stage, map)
                                     : add_outlines(graph_, plan_, map, matte);
        const Finish finish = plan_.finish;
        const StageId samples =
            finish.unmixes || finish.fills
                ? add_samples(graph_, light_at(graph_[outlines].level), outlines)
                : no_stage;
        const StageId sides =
            finish.unmixes ? add_sides(graph_, plan_, samples, outlines) : no_stage;
        const Surfaces surfaces =
            add_matte(graph_, light_at(plan_.bokeh.finest_level()), outlines, sides);

        const StageId pixels = add_finest_level(surfaces);
        const StageId front = add_levels_after(surfaces, Side::front);
        const StageId back = add_levels_after(surfaces, Side::back);
        const StageId fill =
            finish.fills ? add_fill(graph_, samples, fill_cell(), least_far_radius()) : no_stage;
        return add_composite(graph_, plan_, front, pixels, back, fill);
    }

    void add_one_radius() {
        // The sharp layer is the codes themselves, unless there is no other.
        const auto& layers = stack_.layers();
        const Layer& finest = layers[layers.size() > 1 ? 1 : 0];
        StageId surface = light_at(std::min(finest.level, coarsest_merged_level));
        StageId lines = no_stage;
        if (const StageId mask = maps_[0]; mask != no_stage) {
            lines = add_mask_lines(graph_, light_at(plan_.codes ? 0 : mask_level), mask);
            surface = add_background(graph_, surface, lines);
        }
        while (graph_[surface].level < finest.level) surface = add_halving(graph_, surface);

        const auto add_layer = [&](const Layer& layer, StageId coarser) {
            StageId own = surface;
            while (graph_[own].level < layer.level) own = add_halving(graph_, own, true);
            return add_whole_blur(graph_, {own, reach_at(layer.side, layer.level)}, layer.halves,
                                  coarser);
        };
        const bool fades = &finest != &layers.back();
        const StageId blurred =
            add_layer(finest, fades ? add_layer(layers.back(), no_stage) : no_stage);
        const int level = std::min(graph_[blurred].level, coarsest_merged_level);
        add_merge(graph_, plan_, add_finish(graph_, plan_, blurred, level), lines);
    }

    StageId add_finest_level(Surfaces surfaces) {
        const int level = plan_.bokeh.finest_level();
        if (!has_layers(Side::both, level)) return no_stage;
        const Point reach = reach_at(Side::both, level);
        // A mask's near surface is always sharp.
        const Point near_reach = plan_.setting.radii.only_ends ? Point{} : reach;
        const bool lean = plan_.finish.lean_level.has_value();
        const StageId layers = add_layers(
            graph_, Side::both, {surfaces.far, reach}, {surfaces.near, near_reach}, no_stage,
            plan_.sharp_planes(), !lean && stack_.onward(Side::front, level + 1));
        return lean ? add_packed_wait(graph_, layers) : layers;
    }

    StageId add_levels_after(Surfaces finer, Side side) {
        const int level = graph_[finer.far].level + 1;
        if (!stack_.onward(side, level)) return no_stage;
        const StageId surface = add_reduction(graph_, finer, side);
        const StageId coarser = add_levels_after({surface}, side);
        if (!has_layers(side, level)) return add_enlargement(graph_, coarser);
        return add_layers(graph_, side, {surface, reach_at(side, level)}, {}, coarser);
    }

    [[nodiscard]] bool has_layers(Side side, int level) const {
        return std::any_of(stack_.layers().begin(), stack_.layers().end(), [&](const Layer& layer) {
            return layer.side == side && layer.level == level;
        });
    }

    /// Of a layer's radius, however a stream refocuses.
    [[nodiscard]] double bound_on(const Layer& layer) const {
        if (plan_.options.max_radius == 0) return std::abs(layer.radius);
        if (layer.index == 0 && plan_.setting.radii.only_ends && stack_.layers().size() > 1)
            return 0;
        return std::min({largest_radius_of(layer), plan_.options.max_radius,
                         std::ldexp(farthest_layer_tap - tap_block_columns, layer.level) /
                             plan_.bokeh.spread()});
    }

    [[nodiscard]] Point reach_at(Side side, int level) const {
        Point half;
        for (const Layer& layer : stack_.layers()) {
            if (layer.side != side || layer.level != level) continue;
            const Point own = plan_.bokeh.half(bound_on(layer), level);
            half = {std::max(half.x, own.x), std::max(half.y, own.y)};
        }
        return half.x + half.y > 0 ? FoldedTaps::reach_for(half) : Point{};
    }

    [[nodiscard]] double fill_cell() const {
        if (plan_.options.max_radius == 0) return plan_.setting.fill_cell;
        const double reach = plan_.bokeh.spread() * bound_on(stack_.layers().back());
        return fill_cell_for(plan_.setting.radii.only_ends ? 0 : reach, reach);
    }

    /// All that lies behind a mask's outlines is in its last layer.
    [[nodiscard]] double least_far_radius() const {
        if (!plan_.setting.radii.only_ends) return 0;
        return std::min(plan_.bokeh.spread(), 1.0) *
               radius_at_place(std::max(stack_.layers().back().index - 1, 0));
    }

    const DefocusPlan& plan_;
    const LayerStack& stack_;
    Graph graph_;
    std::vector<StageId> light_;  // by level
    std::array<StageId, 2> maps_ = {no_stage, no_stage};
};

}  // namespace

Graph build_graph(const DefocusPlan& plan, const LayerStack& stack, Batch batch) {
    return GraphBuilder(plan, stack, batch).build();
}

}  // namespace phasorblur::detail
