// How the passes that work on spectra cut a plane for their transforms.
#pragma once

#include <cmath>

#include "contract/pipelines.hpp"
#include "planner/recipe.hpp"

namespace phasorblur::detail {

/// A width or height so large that edge effects do not count.
inline constexpr int boundless = 1 << 20;

/// Overlap-save. Convolution by transforms is circular, so the kernel's reach at each end of a
/// segment is invalid, and segments must overlap. Two adjacent segments go through one transform,
/// as its real and imaginary parts. The kernel is real, so they never mix.
struct Segments {
    /// The cheapest for the spectral passes. Long transforms overlap less, but cost more per sample
    /// and may hang further over the plane's edge.
    static Segments for_filter(Footprint footprint, int width);

    [[nodiscard]] int length() const { return transform_lengths[transform]; }

    int transform = 0;  ///< Its index in transform_lengths.
    int step = 0;       ///< From a segment to the next: the columns that each makes.
    double cost = HUGE_VAL;
};

/// For the Fourier passes: pairs of segments that overlap down the plane too.
struct Patches {
    /// A stream holds a batch of input and a batch of output across its whole width, and waits for
    /// them, so its patches are short. A tile is narrow and keeps nobody waiting.
    enum class Use { stream, tile };
    static Patches cheapest(Footprint footprint, Point size, Use use);
    /// Calls visit(radix, height) for every height that a patch can have.
    template <typename Visit>
    static void each_height(const Visit& visit) {
        for (int fours = 4; fours <= 1024; fours *= 4) {
            for (std::size_t i = 0; i < radices.size(); ++i)
                visit(static_cast<int>(i), radices[i] * fours);
        }
    }

    Segments across;  ///< Its cost is that of the whole 2-D method.
    int radix = 0;    ///< Its index in radices.
    int height = 0;   ///< That radix times a power of 4.
    /// A patch makes no more rows than this, even if it has room to. Zeros fill the rest.
    int most_batch_rows = boundless;
};

}  // namespace phasorblur::detail
