#include "run/any_radius.hpp"

#include <cmath>

namespace phasorblur::detail {

/// Twice as close as the planner's ratios, down to where a kernel is a few taps.
std::vector<double> Bounds::radii_up_to(double largest) {
    constexpr double per_octave = 16;
    constexpr double smallest = 1.0 / 16;
    std::vector<double> all = {largest};
    while (all.back() > smallest)
        all.push_back(largest * std::exp2(-static_cast<double>(all.size()) / per_octave));
    all.push_back(0);
    return all;
}

double Bounds::nearest(double radius) const {
    return *std::min_element(radii.begin(), radii.end(), [&](double a, double b) {
        return std::abs(a - radius) < std::abs(b - radius);
    });
}

}  // namespace phasorblur::detail
