// A kernel at one radius on one level, in the form that the convolve pipeline takes.
#pragma once

#include <cmath>
#include <optional>

#include "base/heap.hpp"
#include "graph/lens_field.hpp"
#include "graph/region.hpp"
#include "kernel/tap_grid.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// An unsharp mask that offsets some of the softening from resampling. Each tap passes weight to
/// its higher neighbours, but is kept from going negative, because blurred weights are later
/// divided by. The negative lobes of the ripple are cleared for the same reason.
TapGrid sharpened(const TapGrid& taps);
/// What that takes from the variance, in square samples. It is what downsampling and upsampling
/// add.
inline constexpr float variance_of_sharpening = 3.0F / 8;

/// Any kernel is a sum of four that are each even or odd across, and even or odd down. A disc has
/// only the first. Each is kept as one quadrant, in chunks of columns.
class FoldedTaps {
public:
    /// No taps, for a sharp layer.
    FoldedTaps() = default;
    /// Scales the taps to sum to 1. If `rotated`, they are rotated by 180°.
    FoldedTaps(const TapGrid& taps, bool rotated);

    /// How far convolve() reads, for taps that reach `half`.
    static Point reach_for(Point half);

    [[nodiscard]] bool empty() const { return chunks_.empty(); }
    [[nodiscard]] Point reach() const { return reach_; }
    void scale(float gain);
    /// `input` starts reach() to the left of `output`, and above it. With `adds` it accumulates.
    void convolve(const PyramidPipelines& pipelines, const SlottedRows& input, const Region& output,
                  bool adds = false) const;

private:
    struct Chunk {
        Point signs;
        Point corner;
        Point size;
        std::size_t first_tap;
    };

    Point reach_;
    Vector<Chunk> chunks_;
    Vector<float> taps_;
};

/// The aperture, as a graph draws it. The kernel and the layout outlive it.
class Bokeh {
public:
    /// With a `lean_level` the tolerance is given up, and no layer goes to a coarser level than
    /// that. `one_radius` is true of a mask, or of no map.
    Bokeh(const Kernel& kernel, const Layout& layout, const Options& options,
          const Pipelines& pipelines, std::optional<int> lean_level, bool one_radius);

    /// How far the kernel spreads light in its longer direction, in radii.
    [[nodiscard]] double spread() const { return spread_; }
    [[nodiscard]] bool live() const { return live_; }
    /// Whether the kernel has aberrations. Its layers then have field_taps() in place of the
    /// others.
    [[nodiscard]] bool has_field() const { return field_ != nullptr; }
    /// The planes that follow a blurred layer's coverage.
    [[nodiscard]] int fringe_planes() const {
        const bool fringes =
            has_field() && field_->aberrations.fringe != 0 && layout_->channels >= 3;
        return fringes ? planes_of_a_fringe : 0;
    }
    /// The level of the sharp layer and its neighbours.
    [[nodiscard]] int finest_level() const { return live_ ? 1 : 0; }
    /// A radius in the kernel's longer direction, as a multiple of the least that level 1 can blur
    /// by.
    [[nodiscard]] double in_least_live_radii(double radius) const;
    /// A live plan imitates smaller radii by cross-fading to the sharp picture. This is the blurred
    /// picture's weight.
    [[nodiscard]] double blurred_share(double radius) const;
    /// The coarsest level that keeps this radius within the tolerance. Its taps may not fit.
    [[nodiscard]] int level_for(double radius) const;
    /// The farthest tap, in the level's samples. It never decreases as the radius grows.
    [[nodiscard]] Point half(double radius, int level) const;
    /// A negative radius is in front of the focus.
    [[nodiscard]] FoldedTaps taps(double radius, int level) const;
    /// The taps of a live blur that is centred half way between two rows. Their middle row is zero
    /// and matches no input row; the rows next to it apply to those two.
    [[nodiscard]] FoldedTaps halving_taps(double radius, int level) const;
    [[nodiscard]] Boxed<FieldTaps> field_taps(double radius, int level, float gain) const;

private:
    [[nodiscard]] TapGrid grid(double radius, int level) const;
    [[nodiscard]] Lattice lattice(double radius, int level) const;

    const Kernel* kernel_;
    const LensField* field_;
    const Layout* layout_;
    const Pipelines* pipelines_;
    double aspect_;
    bool exact_;
    bool live_;
    std::optional<int> lean_level_;
    double spread_;
    // The allowed softening as fractions of the radius, and the softening in pixels that is
    // invisible.
    double always_;
    double if_unseen_;
    double unseen_pixels_;
    double least_level_2_radius_ = HUGE_VAL;  // whatever those allow
};

}  // namespace phasorblur::detail
