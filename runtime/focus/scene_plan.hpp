// Everything about a depth of field that is worked out once, and shared by its streams.
//
//   image ▶ light ──────────────┬▶ each layer present: share ▶ blur ▶ add ─┬▶ complete ▶ encode
//   map ▶ [enlarge] ▶ places ───┴▶ where a gap is left: backdrop ──────────┘
#pragma once

#include <optional>
#include <vector>

#include "engine/strip_plan.hpp"
#include "focus/layers.hpp"
#include "focus/map_cells.hpp"
#include "pixels/converter.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

struct ScenePlan : Executable {
    /// Rows that a stream takes in and gives out between changes of direction. More keep a
    /// compositor in cache for longer, but lengthen the rings and the delay.
    static constexpr int stride_rows = 64;

    /// The uniform blurs of one layer, from planes of floats to planes of floats.
    struct Blurs {
        StripPlan light;
        StripPlan coverage;
    };

    /// The layout and the options have been checked. Throws Error if the map cannot work.
    ScenePlan(const Kernel& kernel, Layout layout, const FocusMap& map, const Options& options,
              Thrift thrift);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override { return std::min(threads, compositors); }

    /// Compositors stand side by side, and share nothing that changes.
    [[nodiscard]] Range columns_of(int compositor) const;

    /// How many rows of each are needed to make the result down to, but not including, row `end`.
    [[nodiscard]] Index places_for(Index end) const;
    [[nodiscard]] Index light_for(Index end) const;
    [[nodiscard]] Index map_for(Index end) const;
    [[nodiscard]] int delay_rows() const;

    Extent width;
    FocusMap map;
    int threads;
    const Pipelines* pipelines;

    LayerSpacing spacing;
    std::vector<std::optional<Blurs>> blurs;  ///< By layer. The sharp one has none.
    std::optional<MapCells> cells;            ///< If the map is smaller than the image.
    /// The farthest layer that takes the pixels round its outline, if any does.
    std::optional<int> last_outline_layer;
    Converter converter;

    double stretch;       ///< A kernel's longer half-axis, over its radius.
    int backdrop_levels;  ///< Above the pixels.
    int rows_above = 0;   ///< How far a row of the result looks, in light and places.
    int rows_below = 0;
    int columns_beside = 0;  ///< How far any layer reaches.
    int compositors = 1;
};

}  // namespace phasorblur::detail
