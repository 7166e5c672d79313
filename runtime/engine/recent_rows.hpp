// Where the latest input rows lie, for passes that look back at them.
#pragma once

#include "engine/ring.hpp"

namespace phasorblur::detail {

class RecentRows {
public:
    /// Remembers the last `capacity`.
    RecentRows(Arena& arena, int capacity)
        : capacity_(capacity), slots_(arena.take<Slot>(2 * static_cast<std::size_t>(capacity))) {}

    /// Each is kept twice, so that any run of them is in one piece.
    void add(Range rows, const Slot* slots) const {
        for (int i = 0; i < rows.size(); ++i) {
            const Index place = modulo(rows.begin + i, capacity_);
            slots_[place] = slots_[place + capacity_] = slots[i];
        }
    }
    /// The slots of `row` and those after it.
    [[nodiscard]] const Slot* from(Index row) const { return slots_ + modulo(row, capacity_); }

private:
    int capacity_;
    Slot* slots_;
};

}  // namespace phasorblur::detail
