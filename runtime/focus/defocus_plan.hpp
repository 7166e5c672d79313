// Depth of field: all that is worked out once, and shared by its streams.
//
//   map ──▶ outlines ─┬▶ samples ─┬▶ sides ─┐
//   image ─▶ light ───┤           └─────────┼────────────▶ fill ──────────────┐
//                     └─────────────────────┴▶ matte ─┬▶ layers of level 0 ───┼▶ composite
//                                                     └▶ reduce ─┬▶ layers ───┘
//                          once for each side of the focus:      └▶ reduce … ▲
#pragma once

#include <optional>
#include <vector>

#include "focus/economy.hpp"
#include "focus/layer_stack.hpp"
#include "focus/map_source.hpp"
#include "pixels/converter.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

struct DefocusPlan;

/// All that follows from the focus and the radius, and so can change between images.
struct Setting {
    /// `radius` is as Options::radius. Throws Error if the map's range, focus or lens cannot work.
    Setting(const DefocusPlan& plan, const FocusMap& map, double radius);

    Optics optics;
    std::optional<Optics> matte_optics;
    LayerStack::Radii radii{};
    std::array<float, placing_field::count> placing{};
    double fill_cell;                   ///< By fill_cell_for().
    const LayerStack* stack = nullptr;  ///< Its owner sets this.
};

/// The stages whose rows come from outside have these places in every graph.
namespace source_stage {
enum : StageId { light, map, matte };
}

struct DefocusPlan final : Executable {
    /// The layout and the options have been checked, and the threads settled. Throws Error if the
    /// map cannot work.
    DefocusPlan(Kernel own_kernel, Layout image, const FocusMap& map, Options own_options,
                Batch batch, Finish own_finish);
    DefocusPlan(const DefocusPlan&) = delete;
    DefocusPlan& operator=(const DefocusPlan&) = delete;
    ~DefocusPlan() override = default;

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;

    /// One that has room for these layers, of the plan's own setting or of any that it allows.
    [[nodiscard]] const Graph& graph_for(const LayerStack& layers) const;
    [[nodiscard]] int delay_rows(const Graph& graph) const;
    /// The most at any setting.
    [[nodiscard]] int delay_rows() const;

    /// As fine as each map is. Without one of them, the other stands in.
    struct MapLevels {
        int depth;
        int mask;
        [[nodiscard]] int finer() const { return std::min(depth, mask); }
    };

    Kernel kernel;
    Options options;
    const Pipelines* pipelines;
    Finish finish;
    Bokeh bokeh;
    MapLevels map_levels;
    std::vector<MapGrid> grids;  ///< The map's, and any matte's.
    FoldedTaps side_taps;
    Setting setting;  ///< Until a stream refocuses.
    LayerStack stack;
    Converter converter;
    /// A mask that can refocus has one for each layer that can be its last. Others have just one.
    std::vector<Graph> graphs;
    std::size_t stack_bytes = 0;  ///< What a stream needs to draw the layers of another setting.
};

}  // namespace phasorblur::detail
