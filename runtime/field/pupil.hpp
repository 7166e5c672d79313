// Draws cat's eyes: the overlap of two copies of a kernel.
#pragma once

#include "graph/lens_field.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// A kernel at one radius, drawn once and finely enough to be shifted by any distance.
class Pupil {
public:
    /// An aperture's rim gets a sigma of at least `least_sigma` radii.
    Pupil(const Kernel& kernel, const Lattice& lattice, double least_sigma);
    /// The farthest tap of such a pupil.
    static Point half_of(const Kernel& kernel, const Lattice& lattice, double least_sigma);

    /// Whether it is the same when it is turned by 180°. Every overlap then is too.
    [[nodiscard]] bool paired() const;
    /// The overlap of two copies that lie this many radii apart. It is not scaled to sum to 1.
    [[nodiscard]] TapGrid overlap(Offset apart) const;

private:
    /// The taps that one copy would have, if it lay this many samples from the centre.
    [[nodiscard]] TapGrid shifted(Offset by) const;

    Lattice lattice_;
    Point half_;
    int fineness_;  // the points of fine_ to a sample
    TapGrid fine_;  // each point is the mean over a whole sample
    TapGrid whole_;
};

/// The sum of its first channel.
double sum_of(const TapGrid& taps);

}  // namespace phasorblur::detail
