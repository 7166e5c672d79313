// Depth that was filtered against an empty 0. An outline's pixels then hold depth times coverage,
// which falls to 0 in a ramp, and would seem to be very near.
#pragma once

#include <vector>

#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// The most pixels in a ramp.
inline constexpr int longest_ramp = 4;

/// Gives the pixels of each ramp the depth at its top. `depths` are packed rows, with NaN in other
/// holes. A pixel's result depends on the longest_ramp + 1 pixels on each side of it.
void level_ramps(std::vector<float>& depths, Point size);

/// Tells whether depths were multiplied by alpha, from the neighbours whose alphas differ.
class PremultipliedDepth {
public:
    void add(const float* depths, const float* alphas, int count);
    [[nodiscard]] bool found() const { return proportional_ > level_; }

private:
    long long proportional_ = 0;
    long long level_ = 0;
};

}  // namespace phasorblur::detail
