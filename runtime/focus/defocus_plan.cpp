#include "focus/defocus_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "focus/defocus_executor.hpp"
#include "focus/stages.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// How far any kernel may spread light, in pixels. It bounds the number of levels.
constexpr double farthest_spread = 1 << 17;

Point size_of_image(const Layout& layout) {
    return {layout.width, layout.height};
}

DefocusPlan::MapLevels levels_of_maps(const FocusMap& map, Point image) {
    const int level = level_of_map({map.width, map.height}, image);
    return {level, map.matte ? level_of_map({map.matte->width, map.matte->height}, image) : level};
}

/// Builds the graph for a stack of layers.
class GraphBuilder {
public:
    GraphBuilder(const DefocusPlan& plan, const LayerStack& stack, Batch batch)
        : plan_(plan),
          stack_(stack),
          graph_(size_of_image(plan.layout), plan.options.border, batch.band_rows,
                 batch.span_columns) {}

    Graph build() && {
        const bool only_mask = plan_.setting.radii.only_ends;
        const StageId light = add_source(0, plan_.layout.channels);
        const StageId map = add_source(plan_.map_levels.finer(), 1);
        const StageId matte = plan_.matte_size ? add_source(plan_.map_levels.finer(), 1) : no_stage;

        const StageId outlines = only_mask ? add_outlines(graph_, plan_, no_stage, map)
                                           : add_outlines(graph_, plan_, map, matte);
        const Finish finish = plan_.finish;
        const StageId samples =
            finish.unmixes || finish.fills ? add_samples(graph_, light, outlines) : no_stage;
        const StageId sides =
            finish.unmixes ? add_sides(graph_, plan_, samples, outlines) : no_stage;
        const Surfaces surfaces = add_matte(graph_, light, outlines, sides);

        const StageId pixels = add_level_0(surfaces);
        const StageId front = add_levels_after(surfaces, Side::front);
        const StageId back = add_levels_after(surfaces, Side::back);
        const StageId fill =
            finish.fills ? add_fill(graph_, samples, fill_cell(), least_far_radius()) : no_stage;
        add_composite(graph_, plan_.layout.channels, front, pixels, back, fill);
        graph_.finish();
        return std::move(graph_);
    }

private:
    StageId add_source(int level, int planes) {
        Stage stage{nullptr, level, planes};
        stage.lazy = true;
        return graph_.add(stage);
    }

    StageId add_level_0(Surfaces surfaces) {
        if (!has_layers(Side::both, 0)) return no_stage;
        const Point reach = reach_at(Side::both, 0);
        // A mask's near surface is always sharp.
        const Point near_reach = plan_.setting.radii.only_ends ? Point{} : reach;
        const bool lean = plan_.finish.lean_level.has_value();
        const StageId layers =
            add_layers(graph_, Side::both, {surfaces.far, reach}, {surfaces.near, near_reach},
                       no_stage, !lean && stack_.onward(Side::front, 1));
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
            return layer.side() == side && layer.level == level;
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
            if (layer.side() != side || layer.level != level) continue;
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
};

/// The most memory that making and drawing a stack takes at once.
std::size_t bytes_to_draw(const Bokeh& bokeh, LayerStack::Radii radii) {
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t bytes = std::size_t{1} << 18;; bytes *= 4) {
        try {
            const Block block = allocate(bytes);
            Heap heap(block.get(), bytes);
            const Heap::Scope scope(heap);
            LayerStack(bokeh, radii).draw(bokeh);
            return heap.peak();
        } catch (const std::bad_alloc&) {
            if (bytes == ample) throw;
        }
    }
}

}  // namespace

Setting::Setting(const DefocusPlan& plan, const FocusMap& map, double radius)
    : optics(map, plan.layout.width, radius) {
    if (map.matte) matte_optics.emplace(mask_of(*map.matte), plan.layout.width, 1);
    const Options& options = plan.options;
    const double largest = optics.largest_radius();
    if (options.max_radius == 0) {
        check_range("the map's largest radius", largest, 0, max_radius);
        check_range("the map's largest radius times aspect", largest * options.aspect, 0,
                    max_radius);
    }
    const double most = options.max_radius > 0 ? std::min(largest, options.max_radius) : largest;
    const double zone = map.sharp_zone * largest;
    const double gain = 1 / (1 - map.sharp_zone);
    const auto zoned = [&](double own) {
        return std::copysign(std::clamp(gain * (std::abs(own) - zone), 0.0, most), own) + 0.0;
    };
    radii = {zoned(optics.nearest), zoned(optics.farthest), map.kind == MapKind::mask};
    // A matte's subject is sharp, wherever the rest lies.
    if (map.matte) radii = {std::min(radii.nearest, 0.0), std::max(radii.farthest, 0.0), false};

    placing[placing_field::sharp_zone] = static_cast<float>(radii.only_ends ? 0 : zone);
    placing[placing_field::zone_gain] = static_cast<float>(radii.only_ends ? 1 : gain);
    placing[placing_field::largest_radius] = static_cast<float>(most);
    placing[placing_field::range] = static_cast<float>(optics.range);
    const double spread = plan.bokeh.spread();
    fill_cell = fill_cell_for(-spread * radii.nearest, spread * radii.farthest);
    check_range("the kernel's reach in pixels", spread * std::max(most, options.max_radius), 0,
                farthest_spread);
}

DefocusPlan::DefocusPlan(Kernel own_kernel, Layout image, const FocusMap& map, Options own_options,
                         Batch batch, Finish own_finish)
    : Executable(std::move(image), Point{map.width, map.height}),
      kernel(std::move(own_kernel)),
      options(std::move(own_options)),
      pipelines(&pipelines_for(options.isa)),
      finish(own_finish),
      bokeh(kernel, options, layout.width, finish.lean_level),
      map_levels(levels_of_maps(map, size_of_image(layout))),
      side_taps(side_taps_at(map_levels.finer())),
      setting(*this, map, options.radius),
      stack(bokeh, setting.radii),
      converter(layout, options, setting.optics.largest_radius() + options.max_radius > 0,
                *pipelines) {
    stack.draw(bokeh);
    setting.stack = &stack;
    grids.emplace_back(map, size_of_image(layout), map_levels.finer());
    if (map.matte) {
        matte_size = Point{map.matte->width, map.matte->height};
        grids.emplace_back(mask_of(*map.matte), size_of_image(layout), map_levels.finer());
    }
    if (options.max_radius == 0) {
        graphs.push_back(GraphBuilder(*this, stack, batch).build());
        return;
    }

    const auto allow_for = [&](LayerStack::Radii radii) {
        graphs.push_back(GraphBuilder(*this, LayerStack(bokeh, radii), batch).build());
        // The ends of a range can be a layer larger than those here, and leave other gaps.
        stack_bytes = std::max(stack_bytes, 2 * bytes_to_draw(bokeh, radii) + 4096);
    };
    const double most = options.max_radius;
    if (!setting.radii.only_ends) {
        allow_for({-most, most, false});
        return;
    }
    const int last = LayerStack(bokeh, {0, most, true}).layers().back().index;
    for (int index = 0; index <= last; ++index)
        allow_for({0, std::min(radius_at_place(index), most), true});
}

Executor* DefocusPlan::lay_out(Arena& arena) const {
    return arena.make<DefocusExecutor>(arena, *this);
}

int DefocusPlan::workers() const {
    return std::clamp(layout.width / (2 * granule), 1, options.threads);
}

const Graph& DefocusPlan::graph_for(const LayerStack& layers) const {
    return graphs[graphs.size() > 1 ? layers.layers().back().index : 0];
}

int DefocusPlan::delay_rows(const Graph& graph) const {
    // While a band of the result waits to be taken, each source is this far ahead of its first row.
    const Index result = graph[graph.result()].lag + graph.band_rows();
    const Stage& light = graph[source_stage::light];
    Index delay = std::max(result - light.lag, light.ring_rows);
    for (std::size_t i = 0; i < grids.size(); ++i) {
        const MapGrid& grid = grids[i];
        const Index lag =
            graph[source_stage::map + static_cast<int>(i)].lag + origin_at(grid.level);
        // Interpolating and denoising read two of the map's rows further.
        const Index map_rows = ceil_divide(Index{2} * layout.height, grid.map.height);
        delay = std::max(delay, result - lag * step_at(grid.level) + map_rows);
    }
    return static_cast<int>(std::min<Index>(delay, layout.height));
}

int DefocusPlan::delay_rows() const {
    int most = 0;
    for (const Graph& graph : graphs) most = std::max(most, delay_rows(graph));
    return most;
}

}  // namespace phasorblur::detail
