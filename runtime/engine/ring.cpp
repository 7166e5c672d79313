#include "engine/ring.hpp"

#include <algorithm>
#include <limits>

#include "contract/pipelines.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::detail {
namespace {

constexpr int line = Arena::alignment / sizeof(float);

/// An odd number of cache lines between rows spreads a column over all of the cache's sets.
int odd_lines(int floats) {
    return (floats / line | 1) * line;
}

}  // namespace

Ring::Ring(Arena& arena, Index capacity, Range columns, Index aligned, int channels)
    : capacity_(static_cast<int>(capacity)),
      channels_(channels),
      columns_{aligned - round_up(static_cast<int>(aligned - columns.begin), line), columns.end},
      pitch_(round_up(columns_.size(), line)),
      stride_(odd_lines(pitch_ * channels)),
      floats_(arena.take<float>(static_cast<std::size_t>(capacity + 1) * stride_)) {
    if ((capacity + 1) * stride_ > std::numeric_limits<Slot>::max()) {
        throw Error(Error::Code::memory_limit, "the plan needs a ring of rows larger than 8 GiB");
    }
}

void Ring::list_slots(Range rows, Range existing, Slot* slots) const {
    Slot next = slot(rows.begin);
    for (Index row = rows.begin; row < rows.end; ++row) {
        *slots++ = existing.contains(row) ? next : spare();
        next += stride_;
        if (next == spare()) next = 0;
    }
}

Buffer Ring::input(Index origin) const {
    const auto first = static_cast<int>(columns_.begin - origin);
    return {floats_, {first, columns_.size(), 1}, {0, spare() + 1, 1}, {0, channels_, pitch_}};
}

Buffer Ring::output(Range columns) const {
    return {
        at(columns.begin, 0), {0, columns.size(), 1}, {0, spare() + 1, 1}, {0, channels_, pitch_}};
}

void Ring::clear(Slot slot) const {
    std::fill_n(floats_ + slot, stride_, 0.0F);
}

void Ring::clear_from(Index column, Slot slot) const {
    for (int channel = 0; channel < channels_; ++channel)
        std::fill(at(column, slot, channel), at(columns_.end, slot, channel), 0.0F);
}

void Ring::clear_all() const {
    std::fill_n(floats_, spare() + stride_, 0.0F);
}

Range in_granules(Range columns) {
    return {columns.begin, columns.begin + round_up(columns.size(), granule)};
}

}  // namespace phasorblur::detail
