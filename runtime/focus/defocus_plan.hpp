// The plan for depth of field, which is built once and shared by its streams.
#pragma once

#include <optional>
#include <vector>

#include "focus/map_source.hpp"
#include "focus/memory_saving.hpp"
#include "graph/graph_plan.hpp"

namespace phasorblur::detail {

/// Everything that depends on the focus and the radius, and so can change between images.
struct Setting {
    /// `radius` takes the place of the options' own. Throws Error if the map's range, focus or lens
    /// cannot work.
    Setting(const FocusMap& map, int image_width, const Options& options, double radius);

    [[nodiscard]] LayerStack::Radii radii(const Options& options) const;

    Optics optics;
    std::optional<Optics> matte_optics;
    std::array<float, layering_field::count> layering{};
};

/// A live plan fits its matte to a mask on this level, whatever the radius.
inline constexpr int mask_level = 2;

struct DefocusPlan final : GraphPlan {
    /// The layout and the options have been checked, and options.threads is not 0. Throws Error if
    /// the map is invalid.
    DefocusPlan(const Kernel& own_kernel, const Layout& image, const FocusMap& map,
                const Options& own_options, Batch batch, Fidelity own_fidelity);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int delay_in(const Graph& graph) const override;

    [[nodiscard]] bool steadies() const { return options.steady > 0; }
    /// The size of the coarsest cells for inpainting, in pixels.
    [[nodiscard]] double fill_cell(LayerStack::Radii own_radii) const;

    /// The level that matches each map's resolution. With only one map, the two are equal.
    struct MapLevels {
        int depth;
        int mask;
        [[nodiscard]] int finer() const { return std::min(depth, mask); }
    };

    const FocusPipelines* focus_pipelines;
    Fidelity fidelity;
    MapLevels map_levels;
    std::vector<MapGrid> grids;  ///< The map's, and any matte's.
    FoldedTaps side_taps;
    Setting setting;  ///< Until a stream refocuses.

private:
    DefocusPlan(const Kernel& own_kernel, const Layout& image, const Setting& own_setting,
                const Options& own_options, Batch batch, Fidelity own_fidelity);
};

}  // namespace phasorblur::detail
