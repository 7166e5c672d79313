// What a plan may choose freely, since only speed and memory depend on it.
#pragma once

#include "phasorblur/plan.hpp"
#include "pipelines.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {

struct Choices {
    /// Those that the pipelines were built with.
    Choices(const Pipelines& table, double radius)
        : pipelines(&table),
          band_rows(radius < 10 ? table.small_band_rows : table.band_rows),
          strip_kib(table.strip_kib) {}

    const Pipelines* pipelines;
    int band_rows;  ///< Rows of the image that go through a stage at once.
    int strip_kib;  ///< What the busy rows of a strip may fill.
    Prices prices;
};

/// From the options' tuning, unless they ask for other pipelines than it measured. Throws Error if
/// this processor lacks those, and otherwise does not allocate.
Choices choices_for(const Options& options, double radius);

/// To fall back on: a tuning is no reason to refuse a job for its memory.
inline Options untuned(Options options) {
    options.tuning = {};
    return options;
}

}  // namespace phasorblur::detail
