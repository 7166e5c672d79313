// Mends the results of the spectral passes that are in doubt.
#pragma once

#include "engine/passes/spikes.hpp"

namespace phasorblur::detail {

/// Results that no light reaches are set to zero, and the others are recomputed by direct
/// convolution. So black stays black, and a very bright light adds no noise beyond its reach.
class Recomputer {
public:
    /// The taps as the pipeline takes them.
    struct Table {
        explicit Table(const TapGrid& grid);

        Point half;
        bool even;
        int columns;
        int channels;
        Vector<float> taps;
    };

    /// It will be told of the light in `cells` cells of each of `blocks`. With 0 it finds black
    /// rows for itself, which is slower.
    Recomputer(Arena& arena, const Pipelines& pipelines, const Table& table, int blocks, int cells);

    void start(Index first_row) const;
    /// Takes the peaks of a block's latest input rows.
    void note_light(int block, const Peaks& peaks, Range rows) const;

    /// The magnitude under which these transforms' results are in doubt, or 0 if none is.
    [[nodiscard]] float noise_floor_of(const float* results, int length, int count,
                                       int stride) const;
    /// The results belong to a block whose first result is in column `left`, and are one row of
    /// tiles.
    void mend(const Ring& input, const RecentRows& recent, int block, Index left,
              const Results& results, float noise_floor) const;

private:
    /// The input rows that may light a tile, of a block whose first result is in column `left`.
    [[nodiscard]] Range lit_rows(int block, Index left, const Results& tile) const;
    void recompute(const Ring& input, const RecentRows& recent, const Results& tile, Range lit,
                   float noise_floor) const;

    const Pipelines* pipelines_;
    const Table* table_;
    int blocks_;
    int cells_;
    Range* lit_;  // for each cell, the recent rows outside which it is black
};

}  // namespace phasorblur::detail
