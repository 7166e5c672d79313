// The passes of the transforms along rows, and the layout of their twiddle factors.
//
// A length is a first radix, times a power of 4, times a vector's lanes. The factors are worked out
// when a length is first used, since as constants they would make every program much larger.
#pragma once

#include <array>
#include <cmath>

#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// The index in `radices` of the first pass of a transform that is this many vectors long.
constexpr int first_radix_of(int vectors) {
    while (vectors > radices.back()) vectors /= 4;
    int index = 0;
    while (radices[index] != vectors) ++index;
    return index;
}

/// Where a table has the factors of the pass whose legs lie `span` vectors apart, in vectors. A
/// span of 0 stands for the pass whose legs lie four lanes apart. Each of a span's butterflies then
/// has a real and an imaginary vector for every leg but the first.
template <typename Number>
constexpr Number first_twiddle(const Number& span) {
    return 2 * span + 4;
}
inline constexpr int first_twiddle_in_lanes = 0;

inline constexpr int twiddle_alignment = 64;

inline const float* fill_twiddles(float* table, int length, int lanes) {
    constexpr double full_turn = 6.28318530717958647692;
    const auto fill = [&](int first, int radix, int apart) {
        float* factor = table + first * lanes;
        for (int start = 0; start < apart; start += lanes) {
            for (int leg = 1; leg < radix; ++leg, factor += 2 * lanes) {
                for (int lane = 0; lane < lanes; ++lane) {
                    const double angle = -full_turn * leg * (start + lane % apart) / radix / apart;
                    factor[lane] = static_cast<float>(std::cos(angle));
                    factor[lanes + lane] = static_cast<float>(std::sin(angle));
                }
            }
        }
    };
    const int first_radix = radices[first_radix_of(length / lanes)];
    const int widest = length / lanes / first_radix;
    fill(first_twiddle_in_lanes, lanes / 4, 4);
    for (int span = 1; span <= widest; span *= 4)
        fill(first_twiddle(span), span == widest ? first_radix : 4, span * lanes);
    return table;
}

/// The first call fills the table. None allocates, and any thread may make them.
template <int length, int lanes>
const float* twiddles_for() {
    alignas(twiddle_alignment) static std::array<float, 2 * length + 4 * lanes> table;
    static const float* const filled = fill_twiddles(table.data(), length, lanes);
    return filled;
}

}  // namespace phasorblur::detail
