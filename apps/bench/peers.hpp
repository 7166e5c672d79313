// The convolutions that phasorblur is measured against. Each takes one float plane, repeats its
// edges, and runs on one thread.
#pragma once

#include <functional>
#include <vector>

#include "phasorblur/kernel.hpp"

namespace phasorblur::bench {

struct Plane {
    int width;
    int height;
    std::vector<float> samples = std::vector<float>(static_cast<std::size_t>(width) * height);
};

using Convolution = std::function<void(const Plane& input, Plane& output)>;

/// `taps` is a square of odd side, symmetric about its centre.
Convolution opencv_filter(const Plane& taps);
/// Overlap-save on square tiles of this side, which exceeds that of the taps.
Convolution fftw_tiles(const Plane& taps, int tile);

/// The exact 2-D kernel, for a peer to convolve with.
Plane taps_of(const Kernel& kernel, double radius);

}  // namespace phasorblur::bench
