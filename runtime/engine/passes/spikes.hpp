// Keeps small, very bright lights out of the transforms.
#pragma once

#include "engine/passes/doubts.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// The greatest magnitude in each cell of a few rows of one block's input.
struct Peaks {
    Peaks(const Pipelines& pipelines, const float* input, int width, const Slot* slots, int rows);

    [[nodiscard]] const float* begin() const { return cells.data(); }
    [[nodiscard]] const float* end() const { return cells.data() + count; }

    int count;
    std::array<float, 2 * transform_lengths.back() / surveyed_columns> cells;
};

/// The recent spikes of one block. A spike is a sample that towers over the faint parts of its
/// rows. It is hidden from the transform, and its light is added to the results tap by tap.
/// Convolution is linear, so any choice of spikes gives the same sum: a good one only leaves less
/// to mend.
class Spikes {
public:
    /// What a sample of 1 adds to the results round it.
    struct Table {
        Table(const TapGrid& grid, const Pipelines& table);

        const Pipelines* pipelines;
        Point half;
        int channels;

        /// From the corner of the kernel's reach. There are zeros all round it.
        [[nodiscard]] std::size_t index_of(Index x, Index y, int channel) const;
        int pitch;
        Vector<float> light;
    };

    /// The block reads `columns`, and a spike matters for `rows` rows.
    Spikes(Arena& arena, const Table& table, Range columns, int rows);

    void clear() { count_ = 0; }
    /// Chooses the spikes of the next rows. `input` is the first of the block's columns, in slot 0.
    void find(const Peaks& peaks, const float* input, const Slot* slots, Range rows);

    /// Sets the spikes of these rows to zero in the input, or back to their values. If two of the
    /// rows share a slot, they must have come to find() together.
    void show(bool shown, float* input, const Slot* slots, Range rows) const;
    void add_to(const Results& results) const;

private:
    struct Spike {
        std::uint16_t column;  // from the block's first
        std::uint16_t row;     // its lowest bits
        float value;
    };

    /// Lists the samples over `ceiling`, unless there are more than `most`. Returns whether it did.
    bool list(const Peaks& peaks, const float* input, const Slot* slots, Range rows, float ceiling,
              double most);
    /// Adds the light of `count` spikes that lie side by side.
    void add_run(const Spike* first, int count, const Results& results) const;
    /// The first spike that lies on or below a recent row.
    [[nodiscard]] const Spike* first_from(Index row) const;

    const Table* table_;
    Range columns_;
    int rows_;
    int capacity_;
    Spike* spikes_;  // in the order of their rows
    int count_ = 0;
};

}  // namespace phasorblur::detail
