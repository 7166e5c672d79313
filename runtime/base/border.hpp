// Maps positions outside the image to the pixels that the border repeats there.
#pragma once

#include <optional>

#include "base/range.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// One direction of an image. Border::wrap_x has become Border::wrap or Border::clamp.
struct Extent {
    Index size;
    Border border;

    static Extent across(Index width, Border border) {
        if (border == Border::wrap_x) border = Border::wrap;
        return {width, width == 1 && border != Border::zero ? Border::clamp : border};
    }
    static Extent down(Index height, Border border) {
        return across(height, border == Border::wrap_x ? Border::clamp : border);
    }

    [[nodiscard]] bool repeats() const {
        return border == Border::mirror || border == Border::wrap;
    }
    /// The distance at which a mirrored or wrapped image repeats.
    [[nodiscard]] Index period() const { return border == Border::mirror ? 2 * size - 2 : size; }

    /// A tap beyond this distance always falls on the same pixel as a nearer one, or on none.
    [[nodiscard]] Index farthest_tap() const { return repeats() ? period() / 2 : size - 1; }
    /// The distance of the equivalent nearer tap. Empty if the tap falls on no pixel.
    [[nodiscard]] std::optional<Index> folded(Index distance) const {
        const Index half = farthest_tap();
        if (distance >= -half && distance <= half) return distance;
        if (border == Border::zero) return std::nullopt;
        if (!repeats()) return std::clamp(distance, -half, half);
        const Index phase = distance % period();
        return phase > half ? phase - period() : phase < -half ? phase + period() : phase;
    }

    /// The pixel at any position. Empty outside the image if the border is zero.
    [[nodiscard]] std::optional<Index> source_of(Index position) const {
        if (position >= 0 && position < size) return position;
        if (border == Border::zero) return std::nullopt;
        if (border == Border::clamp) return position < 0 ? 0 : size - 1;
        const Index phase = modulo(position, period());
        return phase < size ? phase : period() - phase;
    }

    /// The pixels that a range of positions reads. The range must overlap the image.
    [[nodiscard]] Range source_of(Range positions) const {
        const Range image{0, size};
        if (border == Border::wrap && (positions.begin < 0 || positions.end > size)) return image;
        if (border != Border::mirror) return positions.within(image);
        return Range{std::min(positions.begin, period() - (positions.end - 1)),
                     std::max(positions.end, 1 - positions.begin)}
            .within(image);
    }
};

}  // namespace phasorblur::detail
