// The passes of the transforms along rows, and the layout of their twiddle factors.
//
// The factors are worked out when a length is first used. As constants, they would add 95 KB to a
// program for each instruction set.
#pragma once

#include <array>
#include <cmath>

namespace phasorblur::detail {

/// Where a transform's first pass puts its runs of four. AVX2 shuffles quickly only within each
/// half of a vector, which leaves every eight runs in the order 0 4 1 5 2 6 3 7.
class RunOrder {
public:
    explicit RunOrder(int lanes) : halves_(lanes == 8) {}

    template <typename Number>
    [[nodiscard]] Number position_of(const Number& run) const {
        return halves_ ? run / 8 * 8 + run % 4 * 2 + run / 4 % 2 : run;
    }
    template <typename Number>
    [[nodiscard]] Number run_at(const Number& position) const {
        return halves_ ? position / 8 * 8 + position % 2 * 4 + position / 2 % 4 : position;
    }

private:
    bool halves_;
};

/// One pass of a transform, on vectors of `lanes` floats.
struct TransformPass {
    [[nodiscard]] constexpr bool is_last() const { return length / stride <= 6; }
    /// Radix 4, with any remainder in the last pass, which has no twiddle factors to hold in
    /// registers. Radix 8 would spill even with 32 registers.
    [[nodiscard]] constexpr int radix() const { return is_last() ? length / stride : 4; }
    /// The number of vectors of butterflies.
    [[nodiscard]] constexpr int vectors() const { return length / radix() / lanes; }
    /// A factor that a whole vector shares is stored once.
    [[nodiscard]] constexpr int factor_lanes() const { return stride < lanes ? lanes : 1; }

    /// Where the table has the real (0) or imaginary (1) part of a factor. Leg 0 has none.
    template <typename Number>
    [[nodiscard]] constexpr Number factor_at(const Number& vector, int leg, int re_im) const {
        return first_factor + (vector * 6 + 2 * (leg - 1) + re_im) * factor_lanes();
    }

    [[nodiscard]] constexpr TransformPass next() const {
        return {length, lanes, stride * radix(), factor_at(vectors(), 1, 0)};
    }
    /// The floats in the table of all passes.
    [[nodiscard]] constexpr int table_size() const {
        return is_last() ? first_factor : next().table_size();
    }

    int length;
    int lanes;
    int stride = 1;
    int first_factor = 0;
};

inline constexpr int twiddle_alignment = 64;

inline const float* fill_twiddles(float* table, int length, int lanes) {
    constexpr double full_turn = 6.28318530717958647692;
    for (TransformPass pass{length, lanes}; !pass.is_last(); pass = pass.next()) {
        for (int vector = 0; vector < pass.vectors(); ++vector) {
            for (int lane = 0; lane < pass.factor_lanes(); ++lane) {
                const int position = (vector * lanes + lane) / pass.stride;
                const int run = pass.stride == 4 ? RunOrder(lanes).run_at(position) : position;
                for (int leg = 1; leg < pass.radix(); ++leg) {
                    const double angle = -full_turn * leg * run * pass.stride / length;
                    table[pass.factor_at(vector, leg, 0) + lane] =
                        static_cast<float>(std::cos(angle));
                    table[pass.factor_at(vector, leg, 1) + lane] =
                        static_cast<float>(std::sin(angle));
                }
            }
        }
    }
    return table;
}

/// The first call fills the table. None allocates, and any thread may make them.
template <int length, int lanes>
const float* twiddles_for() {
    constexpr int size = TransformPass{length, lanes}.table_size();
    alignas(twiddle_alignment) static std::array<float, size> table;
    static const float* const filled = fill_twiddles(table.data(), length, lanes);
    return filled;
}

}  // namespace phasorblur::detail
