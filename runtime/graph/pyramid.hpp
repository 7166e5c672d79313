// Where the samples of a pyramid's levels lie.
//
// Level 0 is the pixels, and each level after it has half the rate of the one before, in both
// directions. Those levels have two more samples at each end, which is as far as the image's edge
// spreads. So repeating a level's last sample is the same as repeating the image's last pixel, and
// upsampling a level needs no border.
#pragma once

#include <cmath>

#include "base/range.hpp"

namespace phasorblur::detail {

/// The sample that covers the first pixels.
constexpr int origin_at(int level) {
    return level == 0 ? 0 : 2;
}

/// From one sample to the next, in pixels.
constexpr Index step_at(int level) {
    return Index{1} << level;
}

constexpr Index size_at(int level, Index pixels) {
    return ceil_divide(pixels, step_at(level)) + Index{2} * origin_at(level);
}

/// Where a sample lies, in pixels from the image's edge.
inline double position_of(Index sample, int level) {
    return std::ldexp(static_cast<double>(sample - origin_at(level)) + 0.5, level);
}

/// The sample whose cell holds that position.
inline Index sample_at_position(double position, int level) {
    return static_cast<Index>(std::floor(std::ldexp(position, -level))) + origin_at(level);
}

/// The samples of the next finer level that downsampling reads to make these.
constexpr Range children_of(Range samples, int level) {
    const Index shift = origin_at(level - 1) - Index{2} * origin_at(level);
    return {2 * samples.begin + shift - 1, 2 * samples.end + shift + 1};
}

/// The samples of the next coarser level that upsampling reads to make these.
constexpr Range parents_of(Range samples, int level) {
    const Index shift = Index{2} * origin_at(level + 1) - origin_at(level);
    return {floor_divide(samples.begin + shift - 1, 2), floor_divide(samples.end + shift, 2) + 1};
}

/// The same through any number of levels, up or down.
constexpr Range sources_of(Range samples, int level, int source_level) {
    for (; level > source_level; --level) samples = children_of(samples, level);
    for (; level < source_level; ++level) samples = parents_of(samples, level);
    return samples;
}

/// The standard deviation, in pixels, of the blur from going to a level and back. Each step down or
/// up adds a variance of 3/4 of the finer level's step squared.
inline double softness_at(int level) {
    return std::sqrt((std::ldexp(1.0, 2 * level) - 1) / 2);
}

}  // namespace phasorblur::detail
