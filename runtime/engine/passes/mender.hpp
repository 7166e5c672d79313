// Keeps faint light right beside bright light, in the spectral passes.
#pragma once

#include "engine/passes.hpp"
#include "engine/recent_rows.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// A transform spreads its rounding error, about a ten-millionth of its largest result, over all
/// the others. Those that are small enough for that to matter are worked out again from the
/// samples, so black stays black, and a sun leaves alone what it cannot reach.
class Mender {
public:
    /// The most floats past a row that mend() may read of the input, or spoil of the results.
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
    Mender(Arena& arena, const Pipelines& pipelines, const Table& table, int most_rows);

    /// Takes note of where every row of the passes' input lies.
    void remember(Range rows, const Slot* slots) const { recent_.add(rows, slots); }

    /// The size under which these transforms' results are in doubt; 0 if none is.
    [[nodiscard]] float doubt_in(const float* results, int length, int count, int stride) const;
    /// `results` are those of `columns` and `rows`, and have room for whole tiles.
    void mend(const Ring& input, Range columns, Range rows, int channel, float* results, int stride,
              float doubt) const;

private:
    const Pipelines* pipelines_;
    const Table* table_;
    RecentRows recent_;
    Slot* reaching_;  // one tile
};

}  // namespace phasorblur::detail
