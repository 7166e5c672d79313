// Runs the phasor or box passes, and owns their ring of partial sums.
#pragma once

#include "engine/pass_tables.hpp"
#include "engine/ring.hpp"
#include "heap.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// The caller's rows that the next band will be decoded from, and this one encoded to. The passes
/// prefetch them, which hides the wait for memory behind their arithmetic.
struct Upcoming {
    ConstView input;
    ConstView output;
};

/// Adds input rows, a band at a time and in order, to the output rows that they reach.
class PassStage {
public:
    /// Makes `columns` of at most `height` rows. `readable` are columns that the next stage may
    /// read.
    PassStage(Arena& arena, const PassTables& tables, const Pipelines& pipelines, Range columns,
              Range readable, Index height, int band_rows, int channels);

    /// The input columns that the pipelines read to make `columns`.
    static Range reads(const PassTables& tables, Range columns) {
        return in_granules(columns).widened(tables.half_width);
    }

    void start(Range rows);
    void cut_short(Index end) { rows_.end = end; }

    /// The input rows still to add.
    [[nodiscard]] Range awaited() const { return {next_input_, rows_.end + tables_->half_height}; }
    /// Whether the ring has room for the next band's sums.
    [[nodiscard]] bool has_room() const;
    /// Adds the next `count` input rows, at most a band.
    void add(const Ring& input, const Slot* slots, int count, const Upcoming& upcoming);

    /// The output rows that are finished, and not yet released.
    [[nodiscard]] Range finished() const;
    [[nodiscard]] const Ring& ring() const { return sums_; }
    /// Frees the first finished row.
    void release_row();

private:
    /// For a band of `count` rows whose slots are in reached_.
    [[nodiscard]] Buffer targets_of(const Vector<int>& distances, int count) const;

    const PassTables* tables_;
    const Pipelines* pipelines_;
    int band_rows_;
    Range columns_;
    Ring sums_;
    Slot* reached_;  // the slots of the rows that a band reaches
    Slot* targets_;

    Range rows_;  // not yet released
    Index next_input_ = 0;
};

}  // namespace phasorblur::detail
