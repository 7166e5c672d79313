// Cat's eyes and fringes, as a graph sees them. field/aberrations.cpp implements them.
#pragma once

#include "base/heap.hpp"
#include "graph/region.hpp"
#include "kernel/field.hpp"
#include "kernel/shape.hpp"

namespace phasorblur::detail {

/// With a fringe each colour has its own radius, and so its own coverage. Green's stays where it
/// is. After it come the first colour again and its coverage, and then the third and its.
inline constexpr int planes_of_a_fringe = 4;

/// Calls visit(planes, colour) for each run of planes that ends with a coverage. The first run has
/// every colour, and gives -1. Any others have one, and their results override the first's.
template <typename Visit>
void each_coverage(int planes, int fringe_planes, const Visit& visit) {
    const int first = planes - fringe_planes;
    for (int colour = -1; colour < fringe_planes; colour = (colour + 2) & ~1)
        visit(colour < 0 ? Range{0, first} : Range{first + colour, first + colour + 2}, colour);
}

/// A kernel's size on a lattice of samples, at the image's rate or a lower one.
struct Lattice {
    Offset radius;    ///< In samples.
    Offset variance;  ///< What resampling adds, in square samples. An aperture allows for it.
    bool exact;
    bool sharpens;  ///< Whether the taps are to be sharpened().
};

/// The frame on that lattice, and its planes of light.
struct Frame {
    Point size;     ///< In pixels.
    Offset step;    ///< The pixels from one sample to the next.
    Offset centre;  ///< In samples.
    int channels;
    bool bgr;
    const Pipelines* pipelines;
};

/// Taps for every sample of a frame.
class FieldTaps {
public:
    virtual ~FieldTaps() = default;

    /// As FoldedTaps::convolve(), for an output whose first sample is at `corner`. If the output
    /// has more planes than the input, they are those of a fringe.
    virtual void convolve(const SlottedRows& input, Point reach, const Region& output, Point corner,
                          bool adds) const = 0;
};

class LensField : public Field {
public:
    /// Null for a kernel that is the same everywhere. It must not be a point spread function.
    static const LensField* of(const Kernel& kernel) {
        return static_cast<const LensField*>(Field::of(kernel));
    }

    /// How far the taps reach. It never decreases as the radius grows.
    [[nodiscard]] virtual Point half(const Kernel& kernel, const Lattice& lattice) const = 0;
    /// Each sample's taps sum to `gain`.
    [[nodiscard]] virtual Boxed<FieldTaps> taps(const Kernel& kernel, const Lattice& lattice,
                                                const Frame& frame, bool in_front,
                                                float gain) const = 0;

    const Aberrations aberrations;

protected:
    explicit LensField(Aberrations own) : aberrations(own) {}
};

}  // namespace phasorblur::detail
