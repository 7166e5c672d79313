// The convolutions that phasorblur is measured against. Each repeats the image's edges, and runs on
// one thread.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "phasorblur/plan.hpp"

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

/// `taps` is a square of odd side. Each is the weight of the sample that it lies on.
using Filter = std::function<void(const Pixels& input, const Pixels& output)>;
/// filter2D, in the system's OpenCV and in the Python package's.
Filter opencv_filter(const Plane& taps);
Filter opencv_wheel_filter(const Plane& taps);

/// Overlap-save on square tiles of this side, which exceeds that of the taps.
std::function<void(const Plane& input, Plane& output)> fftw_tiles(const Plane& taps, int tile);

struct Subject {
    Kernel kernel;
    double radius;
};
/// The default disc; a circle, an upright hexagon or a tilted pentagon; a circle with a hard rim;
/// or a random point spread function that reaches as far.
inline const std::vector<std::string> subject_names = {"disc",     "circle", "hexagon",
                                                       "pentagon", "hard",   "psf"};
Subject subject_named(const std::string& name, double radius);

/// The 2-D kernel, for a peer to convolve with.
Plane taps_of(const Subject& subject);

}  // namespace phasorblur::bench
