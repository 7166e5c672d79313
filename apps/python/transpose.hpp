// Transposes a matrix of samples.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstring>
#include <utility>

namespace phasorblur::python {

/// Lines of adjacent samples, `pitch` bytes apart.
template <typename Byte>
struct Lines {
    [[nodiscard]] Byte* at(int line, std::size_t byte) const { return first + line * pitch + byte; }

    Byte* first;
    std::ptrdiff_t pitch;
};

#if defined(__clang__) || __GNUC__ >= 12
/// Each round interleaves the first half of the lines with the second.
template <typename T, std::size_t... I>
void transpose_square(Lines<const char> from, Lines<char> to, std::index_sequence<I...> /*lanes*/) {
    constexpr std::size_t n = sizeof...(I);
    struct Line {
        T lanes __attribute__((vector_size(16)));
    };
    std::array<Line, n> lines;
    (std::memcpy(&lines[I], from.at(I, 0), 16), ...);
    const auto interleave = [](Line a, Line b, bool upper) {
        return Line{upper
                        ? __builtin_shufflevector(a.lanes, b.lanes, (n / 2 + I / 2 + I % 2 * n)...)
                        : __builtin_shufflevector(a.lanes, b.lanes, (I / 2 + I % 2 * n)...)};
    };
#pragma GCC unroll 4
    for (std::size_t round = 1; round < n; round *= 2)
        lines = {interleave(lines[I / 2], lines[I / 2 + n / 2], I % 2 == 1)...};
    (std::memcpy(to.at(I, 0), &lines[I], 16), ...);
}

inline void prefetch(const char* bytes) {
    __builtin_prefetch(bytes);
}
#else
template <typename T, std::size_t... I>
void transpose_square(Lines<const char> from, Lines<char> to, std::index_sequence<I...> /*lanes*/) {
    for (int i = 0; i < int{sizeof...(I)}; ++i)
        (std::memcpy(to.at(I, i * sizeof(T)), from.at(i, I * sizeof(T)), sizeof(T)), ...);
}

inline void prefetch(const char* /*bytes*/) {}
#endif

/// One side has many short `columns` far apart in memory, and the other a few long `rows` in the
/// cache. `Packs` goes from the first to the second.
template <typename T, bool Packs>
void transpose(Lines<const char> from, Lines<char> to, int columns, int rows) {
    constexpr int n = 16 / sizeof(T);
    constexpr int group = 4 * n;  // of columns, which fill a cache line of each row
    const auto source = [&](int x, int y) {
        return Packs ? from.at(x, y * sizeof(T)) : from.at(y, x * sizeof(T));
    };
    const auto target = [&](int x, int y) {
        return Packs ? to.at(y, x * sizeof(T)) : to.at(x, y * sizeof(T));
    };
    const int whole_columns = columns / group * group;
    const int whole_rows = rows / n * n;
    for (int left = 0; left < whole_columns; left += group) {
        for (int y = 0; y < whole_rows; y += n) {
            for (int x = left; x < left + group; x += n)
                transpose_square<T>({source(x, y), from.pitch}, {target(x, y), to.pitch},
                                    std::make_index_sequence<n>());
            // Four steps cover one cache line of each column, so each step prefetches for a quarter
            // of the next group.
            const int next = left + group + y % group;
            for (int x = next; x < std::min(next + n, columns); ++x)
                prefetch(Packs ? source(x, y / group * group) : target(x, y / group * group));
        }
    }
    for (int x = whole_rows < rows ? 0 : whole_columns; x < columns; ++x) {
        for (int y = x < whole_columns ? whole_rows : 0; y < rows; ++y)
            std::memcpy(target(x, y), source(x, y), sizeof(T));
    }
}

}  // namespace phasorblur::python
