// How the spectral passes cut a row for its transforms.
#pragma once

#include <cmath>

#include "base/range.hpp"
#include "contract/pipelines.hpp"

namespace phasorblur::detail {

/// The farthest tap that they take. Their tables grow with its square.
inline constexpr int longest_spectral_half = 128;

/// A transform convolves round a circle, which spoils the kernel's reach at each end of a segment.
/// So segments overlap. Two neighbours go through one transform, as its real and imaginary parts:
/// the kernel is real, so they never mix.
struct Segments {
    int transform = 0;  ///< Its place in transform_lengths.
    int step = 0;       ///< From a segment to the next: the columns that each makes.
    double cost = HUGE_VAL;

    [[nodiscard]] int length() const { return transform_lengths[transform]; }

    /// Long transforms overlap less, but are dearer and may hang further over the plane's edge.
    static Segments cheapest(int half_width, int half_height, int width) {
        // For both transforms and the copies, measured on a Zen 3.
        constexpr std::array<int, transform_lengths.size()> overheads = {51, 47, 51, 55, 60};
        Segments best;
        for (std::size_t i = 0; i < overheads.size(); ++i) {
            const int length = transform_lengths[i];
            const int step = length - 2 * half_width;
            if (step <= 0) continue;
            const auto samples = static_cast<double>(2 * length * ceil_divide(width, 2 * step));
            const double cost = (2 * half_height + 1 + overheads[i]) * samples / width;
            if (cost < best.cost) best = {static_cast<int>(i), step, cost};
        }
        return best;
    }
};

}  // namespace phasorblur::detail
