// A kernel at one radius on one level, in the form that the convolve pipeline takes.
#pragma once

#include <optional>

#include "base/heap.hpp"
#include "graph/region.hpp"
#include "kernel/tap_grid.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// Any kernel is a sum of four that are each even or odd across, and even or odd down. A disc has
/// only the first. Each is kept as one quadrant, in blocks of columns.
class FoldedTaps {
public:
    /// None at all, for a layer that is sharp.
    FoldedTaps() = default;
    /// Scales the taps to sum to 1. `turned` turns them half way round.
    FoldedTaps(const TapGrid& taps, bool turned);

    /// How far convolve() reads, for taps that reach `half`.
    static Point reach_for(Point half);

    [[nodiscard]] bool empty() const { return blocks_.empty(); }
    [[nodiscard]] Point reach() const { return reach_; }
    void scale(float gain);
    /// `input` starts reach() to the left of `output`, and above it. It may add to the output.
    void convolve(const PyramidPipelines& pipelines, const SlottedRows& input, const Region& output,
                  bool adds = false) const;

private:
    struct Block {
        Point signs;
        Point corner;
        Point size;
        std::size_t first_tap;
    };

    Point reach_;
    Vector<Block> blocks_;
    Vector<float> taps_;
};

/// The aperture, as a graph draws it. The kernel outlives it.
class Bokeh {
public:
    /// With a `lean_level` the tolerance is given up, and no layer goes to a coarser level than
    /// that. `one_radius` is true of a mask, or of no map.
    Bokeh(const Kernel& kernel, const Options& options, int image_width,
          std::optional<int> lean_level, bool one_radius);

    /// How far the kernel spreads light in its longer direction, in radii.
    [[nodiscard]] double spread() const { return spread_; }
    [[nodiscard]] bool live() const { return live_; }
    /// On which even the sharp layer lies.
    [[nodiscard]] int finest_level() const { return live_ ? 1 : 0; }
    /// Level 1 cannot make a blur of less than about 3 pixels. This is a radius in those units, in
    /// the kernel's longer direction.
    [[nodiscard]] double in_least_live_radii(double radius) const;
    /// A live plan makes smaller radii by fading to the sharp picture. This share stays blurred.
    [[nodiscard]] double blurred_share(double radius) const;
    /// The coarsest level that keeps this radius within the tolerance. Its taps may not fit.
    [[nodiscard]] int level_for(double radius) const;
    /// The farthest tap, in the level's samples. It does not fall as the radius grows.
    [[nodiscard]] Point half(double radius, int level) const;
    /// A negative radius is in front of the focus.
    [[nodiscard]] FoldedTaps taps(double radius, int level) const;
    /// For a live blur half way between two rows. The middle row of these is blank, and stands for
    /// no row of the input: the rows above and below it are those two.
    [[nodiscard]] FoldedTaps halving_taps(double radius, int level) const;

private:
    [[nodiscard]] TapGrid grid(double radius, int level) const;

    const Kernel* kernel_;
    double aspect_;
    bool exact_;
    bool live_;
    std::optional<int> lean_level_;
    double spread_;
    // The softening that is allowed, as shares of the radius, and what is too little to see.
    double always_;
    double if_unseen_;
    double unseen_pixels_;
};

}  // namespace phasorblur::detail
