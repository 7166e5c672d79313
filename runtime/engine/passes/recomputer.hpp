// Keeps the spectral passes accurate for faint light that is near bright light.
#pragma once

#include "engine/passes.hpp"
#include "engine/recent_rows.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// A transform spreads its rounding error, about 1e-7 of its largest result, over all the others.
/// Results that are small enough for that to matter are recomputed by direct convolution. So black
/// stays black, and a very bright light adds no noise beyond its reach.
class Recomputer {
public:
    /// The most floats past a row's end that recompute() may read in the input, or overwrite in the
    /// results.
    static constexpr int overrun = 48;

    /// The taps as the pipeline takes them.
    struct Table {
        explicit Table(const TapGrid& grid);

        Point half;
        bool even;
        int columns;
        int channels;
        Vector<float> taps;
    };

    /// It is given at most `most_rows` at once.
    Recomputer(Arena& arena, const Pipelines& pipelines, const Table& table, int most_rows);

    /// Records the slots of the passes' input rows. Every row must be recorded.
    void remember(Range rows, const Slot* slots) const { recent_.add(rows, slots); }

    /// The magnitude under which these transforms' results need recomputing, or 0 if none does.
    [[nodiscard]] float noise_floor_of(const float* results, int length, int count,
                                       int stride) const;
    /// `results` are those of `columns` and `rows`, and have room for whole tiles.
    void recompute(const Ring& input, Range columns, Range rows, int channel, float* results,
                   int stride, float noise_floor) const;

private:
    const Pipelines* pipelines_;
    const Table* table_;
    RecentRows recent_;
    Slot* reaching_;  // the input rows that reach one tile
};

}  // namespace phasorblur::detail
