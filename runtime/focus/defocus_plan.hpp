// Depth of field: all that is worked out once, and shared by its streams. A live blur is the
// case with no map.
#pragma once

#include <optional>
#include <vector>

#include "focus/economy.hpp"
#include "focus/layer_stack.hpp"
#include "focus/live_codes.hpp"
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

/// A live plan fits its matte to a mask on this level, whatever the radius.
inline constexpr int mask_level = 2;

struct DefocusPlan final : Executable {
    /// The layout and the options have been checked, and the threads settled. Throws Error if the
    /// map cannot work. Only a live plan can do without one.
    DefocusPlan(Kernel own_kernel, Layout image, const std::optional<FocusMap>& given_map,
                Options own_options, Batch batch, Finish own_finish);
    DefocusPlan(const DefocusPlan&) = delete;
    DefocusPlan& operator=(const DefocusPlan&) = delete;
    ~DefocusPlan() override = default;

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;

    /// One that has room for these layers, of the plan's own setting or of any that it allows.
    [[nodiscard]] const Graph& graph_for(const LayerStack& layers) const;
    /// How many of the image's first rows need not wait for the map, since their ring starts empty.
    /// There is always one, and taking it sets the clock going.
    [[nodiscard]] Index early_rows(const Graph& graph) const;
    [[nodiscard]] int delay_rows(const Graph& graph) const;
    /// The most at any setting.
    [[nodiscard]] int delay_rows() const;
    [[nodiscard]] Point halo() const;

    /// Whether each pixel is decoded to light, as it is unless the codes are binned.
    [[nodiscard]] bool decodes() const { return !codes || !codes->cubic; }
    [[nodiscard]] bool steadies() const { return options.steady > 0 && !grids.empty(); }
    /// A live plan's finest layers have one more plane, before their light: the coverage of what is
    /// sharp. It is composited with them, so whatever hides a sharp surface hides that too.
    [[nodiscard]] int sharp_planes() const { return options.live ? 1 : 0; }
    /// Which plane guides the matte: the luma, the grey or the green.
    [[nodiscard]] int guide_plane() const {
        return converter.conversion().colours >= 3 && !(codes && codes->has_chroma()) ? 1 : 0;
    }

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
    std::optional<LiveCodes> codes;  ///< In a live plan whose formats suit them.
    /// A mask that can refocus has one for each layer that can be its last. Others have just one.
    std::vector<Graph> graphs;
    std::size_t stack_bytes = 0;  ///< What a stream needs to draw the layers of another setting.
};

}  // namespace phasorblur::detail
