// Everything about a depth of field that is worked out once, and shared by its streams.
//
//   image ▶ light ────────────┬▶ parts ─┬▶ each layer present: share ▶ blur ▶ add ─┬▶ complete
//   map ▶ [enlarge] ▶ places ─┘         └▶ where a gap is left: backdrop ──────────┘
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/strip_plan.hpp"
#include "focus/layers.hpp"
#include "focus/map_cells.hpp"
#include "pixels/converter.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

/// What counts as an outline in one kind of map.
struct OutlineRules {
    int rim;  ///< Pixels by which the map's edge may miss the true one.
    std::array<float, outline_rule::count> rules;
};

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
    [[nodiscard]] Index parts_for(Index end) const;
    [[nodiscard]] Index places_for(Index end) const;
    [[nodiscard]] Index light_for(Index end) const;
    [[nodiscard]] Index grid_for(Index end) const;
    [[nodiscard]] Index map_for(Index end) const;
    /// How far the parts may be ahead of the result, and how far the inputs.
    [[nodiscard]] int rows_ahead() const;
    [[nodiscard]] int delay_rows() const;

    [[nodiscard]] Index map_row_of(Index grid_row) const;

    Extent width;
    FocusMap map;
    /// The map's size, or the image's where that is less. A larger map lends its middle values.
    Point grid;
    std::vector<std::int32_t> map_columns;  ///< For each of the grid's, if it has fewer.
    int threads;
    const Pipelines* pipelines;

    LayerSpacing spacing;
    std::vector<std::optional<Blurs>> blurs;  ///< By layer. The sharp one has none.
    std::optional<MapCells> cells;            ///< If the grid is smaller than the image.
    OutlineRules outlines;
    Converter converter;

    double stretch;       ///< A kernel's longer half-axis, over its radius.
    int backdrop_levels;  ///< Above the pixels.
    int rows_above = 0;   ///< How far a row of the result looks, in light and places.
    int rows_below = 0;
    int columns_beside = 0;  ///< How far any layer reaches.
    int compositors = 1;
};

}  // namespace phasorblur::detail
