// Everything about a plan that is worked out once, and shared by its streams and runs.
#pragma once

#include <optional>

#include "border.hpp"
#include "engine/column_mixer.hpp"
#include "engine/pass_stage.hpp"
#include "engine/pixels.hpp"
#include "phasorblur/plan.hpp"
#include "planner/planner.hpp"
#include "tuning/choices.hpp"

namespace phasorblur::detail {

/// The resamplers of a multirate plan.
struct Rates {
    Resampler across;
    Resampler down;
    ColumnTable decimation;
    ColumnTable interpolation;
};

/// At full rate, a kernel larger than the image is folded onto it. At a low rate it is small
/// anyway.
Separable taps_for(const Recipe& recipe, Extent width, Extent height);

struct Blueprint {
    /// The arguments have been checked.
    Blueprint(const Recipe& recipe, Layout layout, const Options& options, const Choices& choices);

    /// The positions, in or beyond the image, whose pixels reach these outputs.
    [[nodiscard]] Range columns_behind(Range columns) const;
    [[nodiscard]] Range rows_behind(Range rows) const;
    [[nodiscard]] int delay_rows() const;
    [[nodiscard]] int pass_band_rows() const { return rates ? low_band_rows : band_rows; }

    Layout layout;
    Extent width;
    Extent height;  ///< An unknown height counts as the greatest, until a stream is told better.
    int threads;
    const Pipelines* pipelines;
    int band_rows;  ///< At the image's rate.
    int strip_kib;

    Pixels pixels;
    std::optional<Rates> rates;
    PassTables passes;

    Point halo;
    double error;
    double cost;

    Vector<Range> strips;  ///< The columns of a stream's strips.
    int queued_rows = 0;   ///< How many more rows a strip takes while its output is left waiting.
};

}  // namespace phasorblur::detail
