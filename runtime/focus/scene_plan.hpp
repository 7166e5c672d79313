// Depth of field with many depths: all that is worked out once, and shared by its streams.
//
//   parts ─┬▶ each layer present: share ▶ blur ▶ add ─┬▶ complete
//          └▶ where a gap is left: backdrop ──────────┘
#pragma once

#include <optional>
#include <vector>

#include "focus/map_plan.hpp"

namespace phasorblur::detail {

struct ScenePlan : MapPlan {
    /// A `rough` one does not unmix outlines, which saves its largest ring.
    ScenePlan(const Kernel& kernel, Layout image, const FocusMap& map, Options own_options,
              Thrift thrift, bool rough = false);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override { return std::min(options.threads, compositors); }
    [[nodiscard]] int delay_rows() const override;
    [[nodiscard]] std::vector<double> layer_radii() const override { return spacing->radii; }

    /// Compositors stand side by side, and share nothing that changes.
    [[nodiscard]] Range columns_of(int compositor) const;

    /// How many rows of parts are needed to make the result down to, but not including, row `end`.
    [[nodiscard]] Index parts_for(Index end) const;
    /// How far the parts may be ahead of the result.
    [[nodiscard]] int rows_ahead() const;

    Extent width;
    /// Rows that a stream takes in and gives out between changes of direction. More keep a
    /// compositor in cache for longer, but lengthen the rings and the delay.
    int stride_rows;
    std::vector<std::optional<LayerPlan>> blurs;  ///< By layer. The sharp one has none.

    double stretch;       ///< A kernel's longer half-axis, over its radius.
    int backdrop_levels;  ///< Above the pixels.
    bool lean;  ///< Whether to cut the width no more than threads need, since margins take memory.
    int compositors;
    int rows_above = 0;  ///< How far a row of the result looks, in light and parts.
    int rows_below = 0;
    int columns_beside = 0;  ///< How far any layer reaches.
};

}  // namespace phasorblur::detail
