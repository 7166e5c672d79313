// A kernel's taps as the pipelines take them.
#pragma once

#include <cstdint>
#include <optional>

#include "heap.hpp"
#include "pipelines.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {

/// Holds either sweeps or boxes. The generators describe the layouts.
struct PassTables {
    /// One call of the phasor passes: as many terms as the registers hold.
    struct Sweep {
        int terms;
        Vector<float> across;
        Vector<float> down;
        Vector<int> distances;  ///< The terms' own rows, and then the mixed rows.
    };

    struct Boxes {
        Vector<std::int32_t> runs;
        Vector<float> weights;
        Vector<int> distances;
    };

    PassTables(Separable taps, Method method, const Pipelines& pipelines);

    /// The most distances that one call adds to.
    [[nodiscard]] std::size_t most_distances() const;

    int half_width;
    int half_height;
    Vector<Sweep> sweeps;
    std::optional<Boxes> boxes;
};

}  // namespace phasorblur::detail
