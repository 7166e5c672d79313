// Any real kernel, as a full 2-D grid of taps.
#pragma once

#include <algorithm>

#include "kernel/separable.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// The result at (x, y) is the sum of at(i, j) times the sample at (x + i, y + j). It has one
/// channel that serves all of a plane's, or one for each.
class TapGrid {
public:
    /// Zeros.
    explicit TapGrid(Point half, int channels = 1)
        : half_(half),
          channels_(channels),
          taps_(static_cast<std::size_t>(width()) * height() * channels) {}
    explicit TapGrid(const Separable& taps);

    [[nodiscard]] Point half() const { return half_; }
    [[nodiscard]] int width() const { return 2 * half_.x + 1; }
    [[nodiscard]] int height() const { return 2 * half_.y + 1; }
    [[nodiscard]] int channels() const { return channels_; }

    float& at(int i, int j, int channel = 0) { return taps_[index_of(i, j, channel)]; }
    [[nodiscard]] const float& at(int i, int j, int channel = 0) const {
        return taps_[index_of(i, j, channel)];
    }
    /// The largest magnitude of a tap.
    [[nodiscard]] float peak() const;

    /// Whether it is the same to left and right, and above and below.
    [[nodiscard]] bool even_across() const { return symmetric({-1, 1}, 0); }
    [[nodiscard]] bool even_down() const { return symmetric({1, -1}, 0); }
    /// Makes it exactly symmetric in each direction in which it is symmetric up to rounding.
    void symmetrise();

    /// Without the zeros at its sides.
    [[nodiscard]] TapGrid trimmed() const;
    /// As fold() does for separable taps.
    [[nodiscard]] TapGrid folded(Extent across, Extent down) const;

private:
    [[nodiscard]] int index_of(int i, int j, int channel) const {
        return (channel * height() + j + half_.y) * width() + i + half_.x;
    }
    /// Calls visit(i, j, channel) for each tap.
    template <typename Visit>
    void each(const Visit& visit) const;
    /// Whether each tap is within `slack` of the one at (sign.x i, sign.y j).
    [[nodiscard]] bool symmetric(Point sign, float slack) const;

    Point half_;
    int channels_;
    Vector<float> taps_;
};

}  // namespace phasorblur::detail
