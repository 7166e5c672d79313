// From the low rate back up to the image's.
#pragma once

#include <array>

#include "engine/column_mixer.hpp"
#include "engine/passes.hpp"
#include "engine/strip_plan.hpp"

namespace phasorblur::detail {

/// The caller's rows, where they are planes of floats that need nothing but a gain.
struct FloatRows {
    FloatRow first;
    int stride;  ///< In floats, and positive.
    float gain;
};

/// Horizontally first, so that the more expensive step sees few rows. The image's rows are made
/// only as they are pulled.
class Interpolator {
public:
    Interpolator(Arena& arena, const StripPlan& plan, Range columns, const Ring& band);

    /// Its contents matter only from make_band() until they are read.
    static Ring band_in(Arena& arena, const StripPlan& plan, Range columns);

    void start(Range rows);
    void cut_short(Index end) { rows_.end = end; }

    /// Takes a band of finished rows from the passes, if it can. Returns whether it did.
    bool absorb(PassStage& passes);

    /// The rows that can be made now.
    [[nodiscard]] Range ready() const;
    /// Makes the first `count` of them, at most band().capacity(), in its slot(0) onwards.
    void make_band(int count, const Prefetch& destination);
    /// The same, but at most low_band_rows, and straight to their place. There must be a granule of
    /// `columns`, and no others are touched.
    void make_rows(int count, Range columns, FloatRows to, const Prefetch& next);
    [[nodiscard]] const Ring& band() const { return band_; }

private:
    /// Sets the weights of the next `count` rows, and returns the low-rate rows that they need.
    /// Their last group is filled out with copies of the last row.
    Range weigh(int count);
    /// Makes those rows in whole granules of `columns`, the first of which `to` starts at.
    void mix(int count, Range samples, Range columns, FloatRows to, const Prefetch& upcoming) const;

    const Resampler* down_;
    const Pipelines* pipelines_;
    Range columns_;
    ColumnMixer across_;
    Ring widened_;  // rows at the low rate, columns at the image's
    Ring band_;
    float* weights_;
    Slot* input_slots_;

    Range rows_;  // not yet made
    Index next_sample_ = 0;
};

}  // namespace phasorblur::detail
