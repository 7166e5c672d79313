// A plan that runs as a graph of stages. It is built once, and shared by its streams.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "graph/batch.hpp"
#include "graph/layer_stack.hpp"
#include "graph/live_codes.hpp"
#include "pixels/converter.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

/// What live blurs and depth of field have in common.
struct GraphPlan : Executable {
    GraphPlan(const GraphPlan&) = delete;
    GraphPlan& operator=(const GraphPlan&) = delete;
    ~GraphPlan() override = default;

    [[nodiscard]] int workers() const override;
    [[nodiscard]] double largest_radius() const override;
    /// These two are upper bounds, for any radius and focus.
    [[nodiscard]] Point halo() const override;
    [[nodiscard]] int delay_rows() const override;
    /// These plans promise no bound on the error in the impulse response.
    [[nodiscard]] double expected_error() const override { return 1; }
    [[nodiscard]] const char* isa() const override { return pipelines->isa; }

    /// The graph for these layers, whose radii must be the plan's or ones that it allows.
    [[nodiscard]] const Graph& graph_for(const LayerStack& layers) const;
    /// How many of the image's first rows fit in their empty ring before any of the map arrives. It
    /// is at least 1, because taking the first row starts the clock.
    [[nodiscard]] Index early_rows(const Graph& graph) const;
    [[nodiscard]] virtual int delay_in(const Graph& graph) const;

    /// Whether each pixel is decoded to light. If not, 2 x 2 cells of codes are binned instead.
    [[nodiscard]] bool decodes() const { return !codes || !codes->cubic; }
    /// For a live plan's merge, and for grain, the finest layers have one more plane before their
    /// light: the coverage of what is sharp. It is composited with them, so whatever hides a sharp
    /// surface hides that too.
    [[nodiscard]] int sharp_planes() const { return options.live || options.grain != 0 ? 1 : 0; }
    /// Which plane guides the matte: the luma, the grey or the green.
    [[nodiscard]] int guide_plane() const {
        return converter.conversion().colours >= 3 && !(codes && codes->has_chroma()) ? 1 : 0;
    }

    Kernel kernel;
    const Pipelines* pipelines;
    Bokeh bokeh;
    LayerStack::Radii radii;  ///< Until a stream changes them.
    LayerStack stack;
    Converter converter;
    std::optional<LiveCodes> codes;  ///< In a live plan whose formats suit them.
    /// If there is one radius and it can change, there is a graph for each layer that can be the
    /// last. Other plans have just one.
    std::vector<Graph> graphs;
    std::size_t stack_bytes = 0;  ///< What a stream needs to draw the layers of other radii.

protected:
    /// The layout and the options have been checked, and options.threads is not 0. `lean_level` is
    /// as in Bokeh. Throws Error if the kernel reaches too far.
    GraphPlan(Kernel own_kernel, Layout image, Options own_options, LayerStack::Radii own_radii,
              std::optional<int> lean_level);

    /// A derived constructor ends with this. build() makes a graph that has room for some layers,
    /// and for any that the plan's streams can change them to.
    void build_graphs(const std::function<Graph(const LayerStack&)>& build);
};

/// A live blur: one radius, and no map.
struct LivePlan final : GraphPlan {
    LivePlan(Kernel own_kernel, Layout image, const Options& own_options, Batch batch);

    Executor* lay_out(Arena& arena) const override;
};

}  // namespace phasorblur::detail
