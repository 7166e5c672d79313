#pragma once

#include <algorithm>

#include "engine/strip_plan.hpp"

namespace phasorblur::detail {

/// The halo and the delay of a blur, in the image's pixels.
struct Reach {
    /// The reach of a plane whose pixel is `cell` of the image's, with this many low-rate samples
    /// to spare.
    static Reach of(const StripPlan& blur, Point cell, int spare_samples) {
        const auto spare = [&](Resampler Rates::*direction) {
            if (!blur.rates) return 0;
            return static_cast<int>(spare_samples * ((*blur.rates).*direction).ratio().value());
        };
        // Between two radii, a patch of the same height makes a longer batch.
        const int batch = spare_samples > 0 ? blur.passes->batch_rows() / 8 : 0;
        // The worst case among the pixels that share a cell.
        const auto in_image = [](int distance, int size) { return (distance + 1) * size - 1; };
        return {{in_image(blur.halo.x + spare(&Rates::across), cell.x),
                 in_image(blur.halo.y + spare(&Rates::down), cell.y)},
                in_image(blur.delay_rows() + spare(&Rates::down) + batch, cell.y)};
    }

    [[nodiscard]] bool covers(Reach other) const {
        return halo.x >= other.halo.x && halo.y >= other.halo.y && delay_rows >= other.delay_rows;
    }

    Point halo;
    int delay_rows = 0;
};

inline Reach hull(Reach a, Reach b) {
    return {{std::max(a.halo.x, b.halo.x), std::max(a.halo.y, b.halo.y)},
            std::max(a.delay_rows, b.delay_rows)};
}

}  // namespace phasorblur::detail
