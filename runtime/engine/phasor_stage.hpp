// Runs the phasor passes, and owns their ring of partial sums.
#pragma once

#include <vector>

#include "engine/ring.hpp"
#include "pipelines.hpp"
#include "planner/separable.hpp"

namespace phasorblur::detail {

/// A kernel's taps as the pipelines take them.
struct PhasorTables {
    /// As many terms as the registers hold.
    struct Sweep {
        int terms;
        std::vector<float> across;
        std::vector<float> down;
        std::vector<int> distances;  ///< The terms' own rows, and then the mixed rows.
    };

    PhasorTables(Separable taps, const Pipelines& pipelines);

    int half_width;
    int half_height;
    std::vector<Sweep> sweeps;
};

/// Adds input rows, a band at a time and in order, to the output rows that they reach.
class PhasorStage {
public:
    /// Makes `columns` of at most `height` rows. `readable` are columns that the next stage may
    /// read.
    PhasorStage(Arena& arena, const PhasorTables& tables, const Pipelines& pipelines, Range columns,
                Range readable, Index height, int channels);

    /// The input columns that the pipelines read to make `columns`.
    static Range reads(const PhasorTables& tables, Range columns) {
        return in_granules(columns).widened(tables.half_width);
    }

    void start(Range rows);
    void cut_short(Index end) { rows_.end = end; }

    /// The input rows still to add.
    [[nodiscard]] Range awaited() const { return {next_input_, rows_.end + tables_->half_height}; }
    /// Whether the ring has room for the next band's sums.
    [[nodiscard]] bool has_room() const;
    /// Adds the next `count` input rows, at most a band.
    void add(const Ring& input, const Slot* slots, int count);

    /// The output rows that are finished, and not yet released.
    [[nodiscard]] Range finished() const;
    [[nodiscard]] const Ring& ring() const { return sums_; }
    /// Frees the first finished row.
    void release_row();

private:
    const PhasorTables* tables_;
    const Pipelines* pipelines_;
    Range columns_;
    Ring sums_;
    Slot* reached_;  // the slots of the rows that a band reaches
    Slot* targets_;

    Range rows_;  // not yet released
    Index next_input_ = 0;
};

}  // namespace phasorblur::detail
