// Which pixel stands at a position outside the image.
#pragma once

#include <optional>

#include "base/range.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// One direction of an image. Here Border::wrap_x means that this direction wraps.
struct Extent {
    Index size;
    Border border;

    static Extent across(Index width, Border border) {
        return {width, width == 1 && border != Border::zero ? Border::clamp : border};
    }
    static Extent down(Index height, Border border) {
        return across(height, border == Border::wrap_x ? Border::clamp : border);
    }

    [[nodiscard]] bool repeats() const {
        return border == Border::mirror || border == Border::wrap_x;
    }
    /// The distance at which a mirrored or wrapped image repeats.
    [[nodiscard]] Index period() const { return border == Border::mirror ? 2 * size - 2 : size; }

    /// A tap beyond this distance always falls on the same pixel as a nearer one, or on none.
    [[nodiscard]] Index farthest_tap() const { return repeats() ? period() / 2 : size - 1; }
    /// The distance of that nearer one.
    [[nodiscard]] std::optional<Index> folded(Index distance) const {
        const Index half = farthest_tap();
        if (distance >= -half && distance <= half) return distance;
        if (border == Border::zero) return std::nullopt;
        if (!repeats()) return std::clamp(distance, -half, half);
        const Index turn = distance % period();
        return turn > half ? turn - period() : turn < -half ? turn + period() : turn;
    }

    /// Nothing where the border is zero.
    [[nodiscard]] std::optional<Index> source_of(Index position) const {
        if (position >= 0 && position < size) return position;
        if (border == Border::zero) return std::nullopt;
        if (border == Border::clamp) return position < 0 ? 0 : size - 1;
        const Index turn = modulo(position, period());
        return turn < size ? turn : period() - turn;
    }

    /// The pixels that stand at positions which overlap the image.
    [[nodiscard]] Range source_of(Range positions) const {
        const Range image{0, size};
        if (border == Border::wrap_x && (positions.begin < 0 || positions.end > size)) return image;
        if (border != Border::mirror) return positions.within(image);
        return Range{std::min(positions.begin, period() - (positions.end - 1)),
                     std::max(positions.end, 1 - positions.begin)}
            .within(image);
    }
};

}  // namespace phasorblur::detail
