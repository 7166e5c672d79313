// The tables that a GPU needs for an image at one radius.
#pragma once

#include <array>
#include <vector>

#include "run/image_plan.hpp"

namespace phasorblur::detail {

/// Packed floats, the first dimension running fastest.
struct Table {
    std::array<int, 3> extents = {1, 1, 1};
    std::vector<float> values = {0};
};

/// Output n is a weighted sum of the inputs from first(n) on.
struct Mixing {
    [[nodiscard]] Index first(Index n) const { return floor_divide(n * step, phases) + lead; }

    int phases = 1;  ///< The weights repeat after this many outputs…
    int step = 1;    ///< …and this many inputs.
    int lead = 0;
};

struct PlaneTables {
    /// generators/gpu has their layouts. At full rate the resamplers copy.
    enum Name {
        decimate_across,
        decimate_down,
        interpolate_across,
        interpolate_down,
        across,
        down,
        to_light,
        to_value,
        to_rgb,
        from_rgb,
        count
    };

    PlaneTables(const PlanePlan& plane, const Layout& layout);

    [[nodiscard]] Range samples_across(Range columns) const;
    [[nodiscard]] Range samples_down(Range rows) const;
    /// The size of the passes' input and output, for so many samples: whole tiles.
    [[nodiscard]] Point padded(Point samples) const;
    static Point tiled(Point samples);

    const PlanePlan* plan;
    Point half;  ///< The reach of the passes.
    std::array<Table, count> tables;
    std::array<Mixing, across> mixings;
    bool mixes_input = false;  ///< Whether to_rgb applies.
    bool mixes_output = false;
};

/// An image has at most two planes.
struct ImageTables {
    ImageTables(ImagePlan plan, const Layout& layout);
    ImageTables(const ImageTables&) = delete;
    ImageTables& operator=(const ImageTables&) = delete;
    ~ImageTables() = default;

    ImagePlan image_plan;
    std::vector<PlaneTables> planes;
    int lead_rows;  ///< How far an output looks up and down. Even, so that chroma stays whole.
};

}  // namespace phasorblur::detail
