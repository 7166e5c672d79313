// Depth of field: all that is worked out once, and shared by its streams.
#pragma once

#include <optional>
#include <vector>

#include "focus/economy.hpp"
#include "focus/map_source.hpp"
#include "graph/graph_plan.hpp"

namespace phasorblur::detail {

/// All that follows from the focus and the radius, and so can change between images.
struct Setting {
    /// `radius` takes the place of the options' own. Throws Error if the map's range, focus or lens
    /// cannot work.
    Setting(const FocusMap& map, int image_width, const Options& options, double radius);

    [[nodiscard]] LayerStack::Radii radii(const Options& options) const;

    Optics optics;
    std::optional<Optics> matte_optics;
    std::array<float, placing_field::count> placing{};
};

/// A live plan fits its matte to a mask on this level, whatever the radius.
inline constexpr int mask_level = 2;

struct DefocusPlan final : GraphPlan {
    /// The layout and the options have been checked, and the threads settled. Throws Error if the
    /// map cannot work.
    DefocusPlan(const Kernel& own_kernel, const Layout& image, const FocusMap& map,
                const Options& own_options, Batch batch, Finish own_finish);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int delay_in(const Graph& graph) const override;

    [[nodiscard]] bool steadies() const { return options.steady > 0; }
    /// By fill_cell_for().
    [[nodiscard]] double fill_cell(LayerStack::Radii own_radii) const;

    /// As fine as each map is. Without one of them, the other stands in.
    struct MapLevels {
        int depth;
        int mask;
        [[nodiscard]] int finer() const { return std::min(depth, mask); }
    };

    const FocusPipelines* focus_pipelines;
    Finish finish;
    MapLevels map_levels;
    std::vector<MapGrid> grids;  ///< The map's, and any matte's.
    FoldedTaps side_taps;
    Setting setting;  ///< Until a stream refocuses.

private:
    DefocusPlan(const Kernel& own_kernel, const Layout& image, const Setting& own_setting,
                const Options& own_options, Batch batch, Finish own_finish);
};

}  // namespace phasorblur::detail
