// What scenes and portraits share: the way from an image and its map to the parts of each pixel.
//
//   image ▶ light ────────────┬▶ unmix ▶ parts
//   map ▶ [enlarge] ▶ places ─┘
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "engine/strip_plan.hpp"
#include "focus/layers.hpp"
#include "focus/map_cells.hpp"
#include "focus/optics.hpp"
#include "pixels/converter.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

/// What counts as an outline in one kind of map.
struct OutlineRules {
    int rim;  ///< Pixels by which the map's edge may miss the true one.
    std::array<float, outline_rule::count> rules;
};

/// The uniform blurs of one layer, from planes of floats to planes of floats.
struct LayerPlan {
    /// How many parts to cut a panel into. Narrow parts skip more of the picture, but spend more on
    /// their margins. They must also nearly fill their blocks of the passes.
    [[nodiscard]] int parts_across(Range columns) const;

    StripPlan light;
    StripPlan coverage;
};

struct MapPlan : Executable {
    /// The layout and the options have been checked. Throws Error if the map cannot work.
    MapPlan(Layout image, const FocusMap& map, Options own_options);

    /// These hold however a stream refocuses.
    [[nodiscard]] virtual int delay_rows() const = 0;
    [[nodiscard]] virtual std::vector<double> layer_radii() const = 0;

    /// For a signed radius, and for panels that stand side by side, this many across.
    [[nodiscard]] LayerPlan plan_layer(const Kernel& kernel, double radius, int panels,
                                       const Choices& choices) const;

    /// How many rows of each are needed to make the parts down to, but not including, row `end`.
    [[nodiscard]] Index places_for(Index end) const;
    [[nodiscard]] Index light_for(Index end) const;
    [[nodiscard]] Index grid_for(Index end) const;
    [[nodiscard]] Index map_for(Index end) const;
    /// How far the light may be ahead of the parts, and how far either input.
    [[nodiscard]] Index light_lead() const;
    [[nodiscard]] Index input_lead() const;

    [[nodiscard]] Index map_row_of(Index grid_row) const;

    Options options;                      ///< With its threads settled.
    Optics optics;                        ///< Until a stream refocuses.
    std::optional<LayerSpacing> spacing;  ///< A mask needs none: its places are 0 to 1.
    /// The map's size, or the image's where that is less. A larger map lends its middle values.
    Point grid;
    std::vector<std::int32_t> map_columns;  ///< For each of the grid's, if it has fewer.
    std::optional<MapCells> cells;          ///< If the grid is smaller than the image.
    OutlineRules outlines;
    bool wide_outlines;
    const Pipelines* pipelines;
    Converter converter;
    bool unmixes = true;  ///< Otherwise each pixel stays whole, at the map's place.
};

}  // namespace phasorblur::detail
