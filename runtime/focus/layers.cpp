#include "focus/layers.hpp"

#include <cmath>

namespace phasorblur::detail {
namespace {

/// Large radii are then 13% apart, less than the default disc's own edge is wide, so a light shared
/// between two layers is still one disc. Halving it gains 0.2 dB against a thin lens.
constexpr double widest_step = 0.125;

double radius_of(double depth) {
    return std::copysign(spacing_knee * std::expm1(std::abs(depth)), depth);
}

}  // namespace

double depth_of(double radius) {
    return std::copysign(std::log1p(std::abs(radius) / spacing_knee), radius);
}

LayerSpacing::LayerSpacing(double nearest, double farthest) {
    const double pivot = std::clamp(0.0, nearest, farthest);
    const double in_front = depth_of(pivot) - depth_of(nearest);
    const double behind = depth_of(farthest) - depth_of(pivot);
    const double step = std::max(widest_step, (in_front + behind) / (most_layers - 3));
    // A side too shallow to see gets no layer.
    const auto steps_in = [&](double depth) {
        return depth < 1e-5 ? 0 : static_cast<int>(std::ceil(depth / step));
    };
    const int near_steps = steps_in(in_front);
    const int far_steps = steps_in(behind);
    const double near_step = near_steps > 0 ? in_front / near_steps : step;
    const double far_step = far_steps > 0 ? behind / far_steps : step;
    for (int i = -near_steps; i <= far_steps; ++i) {
        const double between = radius_of(depth_of(pivot) + i * (i < 0 ? near_step : far_step));
        radii.push_back(i == 0             ? pivot
                        : i == -near_steps ? nearest
                        : i == far_steps   ? farthest
                                           : between);
    }

    const auto set = [&](int field, double value) { fields[field] = static_cast<float>(value); };
    set(spacing_field::pivot_place, near_steps);
    set(spacing_field::pivot_depth, depth_of(pivot));
    set(spacing_field::near_step, near_step);
    set(spacing_field::far_step, far_step);
    set(spacing_field::last_place, near_steps + far_steps);
}

}  // namespace phasorblur::detail
