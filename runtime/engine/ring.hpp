// Rows of floats that are reused in turn.
#pragma once

#include <cstdint>

#include "base/arena.hpp"
#include "base/range.hpp"
#include "contract/buffer.hpp"

namespace phasorblur::detail {

/// Where a row lies in its ring: an offset in floats.
using Slot = std::int32_t;

/// Holds any `capacity` consecutive rows, each a plane for every channel, and one spare row. The
/// spare takes the place of rows that do not exist: a ring either reads zeros from it or discards
/// writes into it, never both.
///
/// Pipelines work in whole granules, so they run past the valid columns. The values there are
/// finite, and have zero weight in every valid column.
class Ring {
public:
    /// Stores `columns`, with column `aligned` on a cache line.
    Ring(Arena& arena, Index capacity, Range columns, Index aligned, int channels);
    Ring(Arena& arena, Index capacity, Range columns, int channels)
        : Ring(arena, capacity, columns, columns.begin, channels) {}

    [[nodiscard]] int capacity() const { return capacity_; }
    [[nodiscard]] int channels() const { return channels_; }
    [[nodiscard]] int channel_stride() const { return pitch_; }

    [[nodiscard]] Slot slot(Index row) const {
        return static_cast<Slot>(modulo(row, capacity_)) * stride_;
    }
    [[nodiscard]] Slot spare() const { return capacity_ * stride_; }
    /// Lists the slots of `rows`; the spare for those outside `existing`.
    void list_slots(Range rows, Range existing, Slot* slots) const;

    [[nodiscard]] float* at(Index column, Slot slot, int channel = 0) const {
        return floats_ + (column - columns_.begin) + slot + Index{channel} * pitch_;
    }
    [[nodiscard]] FloatRow row(Index column, Slot slot) const { return {at(column, slot), pitch_}; }
    /// As a pipeline's input, in which `origin` is column 0.
    [[nodiscard]] Buffer input(Index origin) const;
    /// As a pipeline's output, in which columns.begin is column 0.
    [[nodiscard]] Buffer output(Range columns) const;

    void clear(Slot slot) const;
    void clear_from(Index column, Slot slot) const;
    void clear_all() const;

private:
    int capacity_;
    int channels_;
    Range columns_;
    int pitch_;   // floats from one channel to the next
    int stride_;  // floats from one row to the next
    float* floats_;
};

/// The same start, and a whole number of granules.
Range in_granules(Range columns);

}  // namespace phasorblur::detail
