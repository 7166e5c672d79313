#include "graph/graph_plan.hpp"

#include <algorithm>
#include <utility>

#include "base/checks.hpp"
#include "graph/graph_builder.hpp"
#include "graph/graph_executor.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// How far any kernel may spread light, in pixels. It bounds the number of levels.
constexpr double farthest_spread = 1 << 17;

/// The greatest radius that any of the plan's streams can have.
double greatest_radius(LayerStack::Radii radii, const Options& options) {
    return std::max({-radii.nearest, radii.farthest, options.max_radius});
}

LayerStack drawn_stack(const Bokeh& bokeh, LayerStack::Radii radii, const Options& options) {
    check_range("the kernel's reach in pixels", bokeh.spread() * greatest_radius(radii, options), 0,
                farthest_spread);
    LayerStack stack(bokeh, radii);
    stack.draw(bokeh);
    return stack;
}

/// The peak memory for building a LayerStack and drawing its taps.
std::size_t bytes_to_draw(const Bokeh& bokeh, LayerStack::Radii radii) {
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t bytes = std::size_t{1} << 18;; bytes *= 4) {
        try {
            const AlignedMemory memory = allocate(bytes);
            Heap heap(memory.get(), bytes);
            const Heap::Scope scope(heap);
            LayerStack(bokeh, radii).draw(bokeh);
            return heap.peak();
        } catch (const std::bad_alloc&) {
            if (bytes == ample) throw;
        }
    }
}

}  // namespace

GraphPlan::GraphPlan(Kernel own_kernel, Layout image, Options own_options,
                     LayerStack::Radii own_radii, std::optional<int> lean_level)
    : Executable(std::move(image), std::move(own_options)),
      kernel(std::move(own_kernel)),
      pipelines(&pipelines_for(options.isa)),
      bokeh(kernel, layout, options, *pipelines, lean_level, own_radii.only_ends),
      radii(own_radii),
      stack(drawn_stack(bokeh, radii, options)),
      converter(layout, options, greatest_radius(radii, options) > 0, *pipelines) {
    if (options.live && CodeFormat::suits(layout, options))
        codes.emplace(layout, converter.conversion(), *pipelines);
}

void GraphPlan::build_graphs(const std::function<Graph(const LayerStack&)>& build) {
    if (options.max_radius == 0) {
        graphs.push_back(build(stack));
        return;
    }
    const auto allow_for = [&](LayerStack::Radii range) {
        graphs.push_back(build(LayerStack(bokeh, range)));
        // Another range may need one more layer at each end, and may fragment the heap differently.
        constexpr std::size_t spare_bytes = 4096;
        stack_bytes = std::max(stack_bytes, 2 * bytes_to_draw(bokeh, range) + spare_bytes);
    };
    const double most = options.max_radius;
    if (!radii.only_ends) {
        allow_for({-most, most, false});
        return;
    }
    const int last = LayerStack(bokeh, {0, most, true}).layers().back().index;
    for (int index = 0; index <= last; ++index)
        allow_for({0, std::min(radius_at_position(index), most), true});
}

int GraphPlan::workers() const {
    return std::clamp(layout.width / (2 * granule), 1, options.threads);
}

double GraphPlan::largest_radius() const {
    return greatest_radius(radii, options);
}

const Graph& GraphPlan::graph_for(const LayerStack& layers) const {
    return graphs[graphs.size() > 1 ? layers.layers().back().index : 0];
}

Index GraphPlan::early_rows(const Graph& graph) const {
    // In a live plan the border takes up some of the light's ring.
    return options.live ? 1 : std::min<Index>(graph[source_stage::light].ring_rows, layout.height);
}

int GraphPlan::delay_in(const Graph& graph) const {
    const Index delay =
        std::max(graph.result_lag() - graph[source_stage::light].lag, early_rows(graph));
    return static_cast<int>(std::min<Index>(delay, layout.height));
}

int GraphPlan::delay_rows() const {
    int most = 0;
    for (const Graph& graph : graphs) most = std::max(most, delay_in(graph));
    return most;
}

Point GraphPlan::halo() const {
    Point most;
    for (const Graph& graph : graphs) {
        const Point reach = graph.halo();
        most = {std::max(most.x, reach.x), std::max(most.y, reach.y)};
    }
    return most;
}

LivePlan::LivePlan(Kernel own_kernel, Layout image, const Options& own_options, Batch batch)
    : GraphPlan(std::move(own_kernel), std::move(image), own_options,
                LayerStack::Radii::only(own_options.radius), std::nullopt) {
    build_graphs([&](const LayerStack& layers) {
        GraphBuilder builder(*this, layers, batch);
        builder.add_one_radius(builder.light_for_one_radius(), no_stage);
        return std::move(builder).finished();
    });
}

Executor* LivePlan::lay_out(Arena& arena) const {
    return arena.make<GraphExecutor>(arena, *this);
}

}  // namespace phasorblur::detail
