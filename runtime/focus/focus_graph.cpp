#include "focus/focus_graph.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "focus/history.hpp"
#include "focus/stages.hpp"
#include "graph/graph_builder.hpp"

namespace phasorblur::detail {
namespace {

class FocusGraphBuilder : GraphBuilder {
public:
    FocusGraphBuilder(const DefocusPlan& plan, const LayerStack& layers, Batch batch)
        : GraphBuilder(plan, layers, batch), plan_(plan) {}

    Graph build() && {
        add_maps();
        if (!plan_.options.live) {
            add_scene();
        } else if (plan_.radii.only_ends) {
            const StageId light = light_for_one_radius();
            const StageId coefficients =
                add_mask_coefficients(graph, light_at(plan_.codes ? 0 : mask_level), maps_[0]);
            add_one_radius(add_background(graph, light, coefficients), coefficients);
        } else {
            const StageId scene = add_scene();
            const StageId coefficients = add_depth_coefficients(graph, scene);
            add_merge(graph, plan_, add_normalisation(graph, plan_, scene, 1), coefficients);
        }
        return std::move(*this).finished();
    }

private:
    void add_maps() {
        Stage map{nullptr, plan_.map_levels.finer(), 1};
        map.lazy = true;
        map.ends_clamped = map.level > 0;
        for (std::size_t i = 0; i < plan_.grids.size(); ++i) maps_[i] = graph.add(map);
        if (!plan_.steadies()) return;
        const StageId stillness = add_stillness(graph, light_at(motion_level));
        for (std::size_t i = 0; i < plan_.grids.size(); ++i)
            maps_[i] = add_steadied(graph, maps_[i], stillness);
    }

    StageId add_scene() {
        const auto [map, matte] = maps_;
        const StageId outlines = plan_.radii.only_ends ? add_outlines(graph, plan_, no_stage, map)
                                                       : add_outlines(graph, plan_, map, matte);
        const Fidelity fidelity = plan_.fidelity;
        const StageId samples = fidelity.unmixes || fidelity.fills
                                    ? add_samples(graph, light_at(graph[outlines].level), outlines)
                                    : no_stage;
        const StageId sides =
            fidelity.unmixes ? add_sides(graph, plan_, samples, outlines) : no_stage;
        const Surfaces surfaces =
            add_matte(graph, light_at(plan_.bokeh.finest_level()), outlines, sides);

        const StageId finest_layers = add_finest_level(surfaces);
        const StageId front = add_levels_after(surfaces, Side::front);
        const StageId back = add_levels_after(surfaces, Side::back);
        const StageId fill =
            fidelity.fills ? add_fill(graph, samples, fill_cell(), least_far_radius()) : no_stage;
        return add_composite(graph, plan_, front, finest_layers, back, fill);
    }

    StageId add_finest_level(Surfaces surfaces) {
        const int level = plan_.bokeh.finest_level();
        if (!has_layers(Side::both, level)) return no_stage;
        const Point reach = reach_at(Side::both, level);
        // A mask's near surface is always sharp.
        const Point near_reach = plan_.radii.only_ends ? Point{} : reach;
        const bool lean = plan_.fidelity.lean_level.has_value();
        const int fringe_planes = plan_.bokeh.fringe_planes();
        const StageId layers = add_layers(
            graph, Side::both, {surfaces.far, reach}, {surfaces.near, near_reach}, no_stage,
            plan_.sharp_planes() + fringe_planes, !lean && stack.onward(Side::front, level + 1));
        return lean && fringe_planes == 0 ? add_packed_delay(graph, layers) : layers;
    }

    StageId add_levels_after(Surfaces finer, Side side) {
        const int level = graph[finer.far].level + 1;
        if (!stack.onward(side, level)) return no_stage;
        const StageId surface = add_reduction(graph, finer, side);
        const StageId coarser = add_levels_after({surface}, side);
        if (!has_layers(side, level)) return add_upsampling(graph, coarser);
        return add_layers(graph, side, {surface, reach_at(side, level)}, {}, coarser,
                          plan_.bokeh.fringe_planes());
    }

    [[nodiscard]] bool has_layers(Side side, int level) const {
        return std::any_of(stack.layers().begin(), stack.layers().end(), [&](const Layer& layer) {
            return layer.side == side && layer.level == level;
        });
    }

    [[nodiscard]] double fill_cell() const {
        if (plan_.options.max_radius == 0) return plan_.fill_cell(plan_.radii);
        const double reach = plan_.bokeh.spread() * bound_on(stack.layers().back());
        return fill_cell_for(plan_.radii.only_ends ? 0 : reach, reach);
    }

    /// The least radius of anything behind an outline. With a mask, all that is in the last layer.
    [[nodiscard]] double least_far_radius() const {
        if (!plan_.radii.only_ends) return 0;
        return std::min(plan_.bokeh.spread(), 1.0) *
               radius_at_position(std::max(stack.layers().back().index - 1, 0));
    }

    const DefocusPlan& plan_;
    std::array<StageId, 2> maps_ = {no_stage, no_stage};
};

}  // namespace

Graph build_focus_graph(const DefocusPlan& plan, const LayerStack& stack, Batch batch) {
    return FocusGraphBuilder(plan, stack, batch).build();
}

}  // namespace phasorblur::detail
