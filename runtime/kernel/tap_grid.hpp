// Any real kernel, written out.
#pragma once

#include <cstdlib>

#include "kernel/separable.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// The result at (x, y) is the sum of at(i, j) times the sample at (x + i, y + j).
class TapGrid {
public:
    /// Zeros.
    explicit TapGrid(Point half)
        : half_(half), taps_(static_cast<std::size_t>(width()) * height()) {}
    explicit TapGrid(const Separable& taps) : TapGrid({taps.half_width(), taps.half_height()}) {
        for (int j = 0; j <= half_.y; ++j) {
            const Line row = taps.row(j);
            for (int i = -half_.x; i <= half_.x; ++i)
                at(i, j) = at(i, -j) = static_cast<float>(row[std::abs(i)]);
        }
    }

    [[nodiscard]] Point half() const { return half_; }
    [[nodiscard]] int width() const { return 2 * half_.x + 1; }
    [[nodiscard]] int height() const { return 2 * half_.y + 1; }

    float& at(int i, int j) { return taps_[index_of(i, j)]; }
    [[nodiscard]] float at(int i, int j) const { return taps_[index_of(i, j)]; }

    /// Whether it is the same to left and right.
    [[nodiscard]] bool even_across() const {
        for (int j = -half_.y; j <= half_.y; ++j) {
            for (int i = 1; i <= half_.x; ++i) {
                if (at(i, j) != at(-i, j)) return false;
            }
        }
        return true;
    }

private:
    [[nodiscard]] int index_of(int i, int j) const { return (j + half_.y) * width() + i + half_.x; }

    Point half_;
    Vector<float> taps_;
};

}  // namespace phasorblur::detail
