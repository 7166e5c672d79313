// A recipe fitted to one plane and one processor: the tables that all its strips share.
#pragma once

#include <optional>

#include "base/border.hpp"
#include "engine/column_mixer.hpp"
#include "engine/passes.hpp"
#include "machine/choices.hpp"

namespace phasorblur::detail {

/// What a strip convolves: channels of floats, all of one size.
struct Plane {
    /// An unknown height counts as the largest possible, until the stream's input ends.
    Plane(int columns, int rows, int channel_count, Border border);

    Extent width;
    Extent height;
    int channels;
    /// Whether results must stay accurate next to light that is a million times as bright.
    bool wide_range = true;
    /// The width for which the passes choose their block size.
    int strip_width;
};

/// The resamplers of a multirate plan.
struct Rates {
    Resampler across;
    Resampler down;
    ColumnTable decimation;
    ColumnTable interpolation;
};

/// At full rate, a kernel larger than the plane is folded to the plane's size, with the same
/// result. At a low rate it is small anyway.
Taps taps_for(const Recipe& recipe, const Plane& plane);

struct StripPlan : Plane {
    StripPlan(const Recipe& recipe, const Plane& plane, const Choices& choices);
    /// With other passes than the recipe's method would make.
    StripPlan(const Recipe& recipe, const Plane& plane, const Choices& choices,
              Boxed<Passes> own_passes);

    /// The positions, in or beyond the plane, whose pixels reach these outputs.
    [[nodiscard]] Range input_columns_of(Range columns) const;
    [[nodiscard]] Range input_rows_of(Range rows) const;
    /// Row y is ready once row y + delay_rows() has been taken, and never before row y +
    /// least_delay_rows() has.
    [[nodiscard]] int delay_rows() const;
    [[nodiscard]] int least_delay_rows() const;
    [[nodiscard]] double ratio_across() const { return rates ? rates->across.ratio().value() : 1; }
    [[nodiscard]] double ratio_down() const { return rates ? rates->down.ratio().value() : 1; }
    [[nodiscard]] int pass_band_rows() const { return rates ? low_band_rows : band_rows; }

    const Pipelines* pipelines;
    int band_rows;  ///< At the plane's rate.
    int strip_kib;

    std::optional<Rates> rates;
    const Method* method;
    Boxed<Passes> passes;

    Point halo;
    double kernel_area;  ///< In pixels. The halo spans fewer, where taps are folded onto the plane.
    double error;
    double cost;
    int queued_rows = 0;  ///< How many more rows a strip takes while its output is left waiting.
};

}  // namespace phasorblur::detail
