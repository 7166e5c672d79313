#include "kernel/tap_grid.hpp"

#include <cmath>
#include <cstdlib>

namespace phasorblur::detail {

template <typename Visit>
void TapGrid::each(const Visit& visit) const {
    for (int channel = 0; channel < channels_; ++channel) {
        for (int j = -half_.y; j <= half_.y; ++j) {
            for (int i = -half_.x; i <= half_.x; ++i) visit(i, j, channel);
        }
    }
}

TapGrid::TapGrid(const Separable& taps) : TapGrid({taps.half_width(), taps.half_height()}) {
    for (int j = 0; j <= half_.y; ++j) {
        const Line row = taps.row(j);
        for (int i = -half_.x; i <= half_.x; ++i)
            at(i, j) = at(i, -j) = static_cast<float>(row[std::abs(i)]);
    }
}

float TapGrid::peak() const {
    const auto [least, most] = std::minmax_element(taps_.begin(), taps_.end());
    return std::max(-*least, *most);
}

bool TapGrid::symmetric(Point sign, float slack) const {
    for (int c = 0; c < channels_; ++c) {
        for (int j = sign.y < 0 ? 1 : -half_.y; j <= half_.y; ++j) {
            const float* row = &at(0, j, c);
            const float* opposite = &at(0, sign.y * j, c);
            for (int i = sign.x < 0 ? 1 : -half_.x; i <= half_.x; ++i) {
                if (std::abs(row[i] - opposite[sign.x * i]) > slack) return false;
            }
        }
    }
    return true;
}

void TapGrid::symmetrise() {
    const float rounding = 1e-4F * peak();
    for (const Point sign : {Point{-1, 1}, Point{1, -1}}) {
        if (!symmetric(sign, rounding)) continue;
        each([&](int i, int j, int c) {
            float& opposite = at(sign.x * i, sign.y * j, c);
            at(i, j, c) = opposite = (at(i, j, c) + opposite) / 2;
        });
    }
}

TapGrid TapGrid::trimmed() const {
    Point half;
    each([&](int i, int j, int c) {
        if (at(i, j, c) != 0) half = {std::max(half.x, std::abs(i)), std::max(half.y, std::abs(j))};
    });
    TapGrid smaller(half, channels_);
    smaller.each([&](int i, int j, int c) { smaller.at(i, j, c) = at(i, j, c); });
    return smaller;
}

TapGrid TapGrid::folded(Extent across, Extent down) const {
    const Point half{static_cast<int>(std::min<Index>(half_.x, across.farthest_tap())),
                     static_cast<int>(std::min<Index>(half_.y, down.farthest_tap()))};
    if (half.x == half_.x && half.y == half_.y) return *this;
    TapGrid smaller(half, channels_);
    Line sums(smaller.taps_.size());
    each([&](int i, int j, int c) {
        const std::optional<Index> column = across.folded(i);
        const std::optional<Index> row = down.folded(j);
        if (column && row)
            sums[smaller.index_of(static_cast<int>(*column), static_cast<int>(*row), c)] +=
                at(i, j, c);
    });
    std::copy(sums.begin(), sums.end(), smaller.taps_.begin());
    return smaller;
}

}  // namespace phasorblur::detail
