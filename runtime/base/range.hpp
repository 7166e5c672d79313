// Integer arithmetic on pixel coordinates, which may be negative.
#pragma once

#include <algorithm>
#include <cstdint>

namespace phasorblur::detail {

/// A row or column. Margins can reach past 2^31.
using Index = std::int64_t;

/// From `begin` up to, but not including, `end`.
struct Range {
    Index begin = 0;
    Index end = 0;

    [[nodiscard]] int size() const { return static_cast<int>(end - begin); }
    [[nodiscard]] bool contains(Index i) const { return i >= begin && i < end; }
    [[nodiscard]] Range widened(Index margin) const { return {begin - margin, end + margin}; }
    [[nodiscard]] Range within(Range limits) const {
        const Index first = std::clamp(begin, limits.begin, limits.end);
        return {first, std::clamp(end, first, limits.end)};
    }
};

/// The least range that holds both.
constexpr Range hull(Range a, Range b) {
    return {std::min(a.begin, b.begin), std::max(a.end, b.end)};
}

// Divisors are positive.
constexpr Index floor_divide(Index a, Index b) {
    // Many processors divide 32 bits several times as fast as 64.
    if (((a | b) >> 32) == 0) return static_cast<std::uint32_t>(a) / static_cast<std::uint32_t>(b);
    return (a >= 0 ? a : a - b + 1) / b;
}
constexpr Index ceil_divide(Index a, Index b) {
    return floor_divide(a + b - 1, b);
}
constexpr Index modulo(Index a, Index b) {
    return a - floor_divide(a, b) * b;
}
constexpr int round_up(int a, int b) {
    return (a + b - 1) / b * b;
}

/// Chunk `index` of `count`, which are as equal as whole units allow.
inline Range chunk_of(Range whole, Index index, Index count, int unit) {
    const Index units = ceil_divide(whole.size(), unit);
    return Range{whole.begin + units * index / count * unit,
                 whole.begin + units * (index + 1) / count * unit}
        .within(whole);
}

}  // namespace phasorblur::detail
