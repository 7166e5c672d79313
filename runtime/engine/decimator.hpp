// From the image's rate down to the low one.
#pragma once

#include <array>

#include "engine/column_mixer.hpp"
#include "engine/margins.hpp"
#include "engine/source_rows.hpp"
#include "engine/strip_plan.hpp"

namespace phasorblur::detail {

/// Vertically first, so that the more expensive horizontal step and the padding see few rows.
/// Source rows are added to the low-rate rows that they reach, so its memory does not grow with the
/// ratio.
class Decimator {
public:
    /// Makes low-rate `columns`, from a source that has margins.decoded(), in a band from
    /// band_in().
    Decimator(Arena& arena, const StripPlan& plan, const Margins& margins, Range columns,
              const Ring& band, int source_capacity);

    /// Its rows matter only from make_band() until the passes are done with them. `readable` are
    /// columns that the next stage may read.
    static Ring band_in(Arena& arena, const StripPlan& plan, Range columns, Range readable);

    /// Will make these low-rate rows.
    void start(Range rows);
    void cut_short(Index end) { rows_.end = end; }

    /// Accumulates as many source rows as it can, and returns whether there were any. If so, it has
    /// prefetched `upcoming` and cleared it.
    bool absorb(SourceRows& source, ConstView& upcoming);

    /// The number of rows in the next band: 0 until the band is full, or is the last.
    [[nodiscard]] int band_ready() const;
    /// Makes that band, in band() at band_slots().
    void make_band();
    [[nodiscard]] const Ring& band() const { return band_; }
    [[nodiscard]] const Slot* band_slots() const { return band_slots_.data(); }

private:
    const Resampler* down_;
    Margins margins_;
    Ring sums_;  // rows at the low rate, columns at the image's
    ColumnMixer across_;
    Ring band_;
    std::array<Slot, low_band_rows> band_slots_{};

    // One call's matrix. Border rows that repeat a source row share its weights.
    double* exact_weights_;
    float* weights_;
    Slot* input_slots_;

    Range rows_;           // not yet handed on
    Index begun_end_ = 0;  // the sums from this row on have had nothing added
    Index next_position_ = 0;
};

}  // namespace phasorblur::detail
