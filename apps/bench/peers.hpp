// The convolutions that phasorblur is measured against. Each repeats the image's edges, and runs on
// one thread.
#pragma once

#include <functional>
#include <vector>

#include "phasorblur/image.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur::bench {

struct Plane {
    int width;
    int height;
    std::vector<float> samples = std::vector<float>(static_cast<std::size_t>(width) * height);
};

/// Packed and interleaved: floats or bytes.
struct Pixels {
    void* data;
    int width;
    int height;
    int channels;
    Sample sample;
};

/// `taps` is a square of odd side, symmetric about its centre.
using Filter = std::function<void(const Pixels& input, const Pixels& output)>;
/// filter2D, in the system's OpenCV and in the Python package's.
Filter opencv_filter(const Plane& taps);
Filter opencv_wheel_filter(const Plane& taps);

/// Overlap-save on square tiles of this side, which exceeds that of the taps.
std::function<void(const Plane& input, Plane& output)> fftw_tiles(const Plane& taps, int tile);

/// The exact 2-D kernel, for a peer to convolve with.
Plane taps_of(const Kernel& kernel, double radius);

}  // namespace phasorblur::bench
