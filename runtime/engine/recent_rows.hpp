// Where the latest input rows lie, for passes that look back at them.
#pragma once

#include "engine/ring.hpp"

namespace phasorblur::detail {

class RecentRows {
public:
    /// Remembers the last `capacity`, which may be none.
    RecentRows(Arena& arena, int capacity)
        : capacity_(capacity), slots_(arena.take<Slot>(2 * static_cast<std::size_t>(capacity))) {}

    /// Each slot is stored twice, so that any run of rows is contiguous.
    void add(Range rows, const Slot* slots) const {
        for (int i = 0; capacity_ > 0 && i < rows.size(); ++i) {
            const Index index = modulo(rows.begin + i, capacity_);
            slots_[index] = slots_[index + capacity_] = slots[i];
        }
    }
    /// The slots of `row` and those after it.
    [[nodiscard]] const Slot* from(Index row) const { return slots_ + modulo(row, capacity_); }

private:
    int capacity_;
    Slot* slots_;
};

}  // namespace phasorblur::detail
