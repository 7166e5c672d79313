// What the generators and the runtime both know of grain.
#pragma once

namespace phasorblur::detail {

/// What one standard deviation is, in a row of noise.
inline constexpr int noise_unit = 1 << 12;

/// The slope of sRGB's light against its value, from the root of that light. From least_slope_root,
/// under which the curve is a straight line, it is within a tenth of the truth.
template <typename Number>
Number srgb_slope(const Number& root) {
    return root * (1.42F + root * (1.6F - root * 0.75F));
}
inline constexpr float least_slope_root = 0.052F;

}  // namespace phasorblur::detail
