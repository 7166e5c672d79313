#include "focus/layers.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "focus/map_reader.hpp"

namespace phasorblur::detail {
namespace {

/// Large radii are then 13% apart, less than the default disc's own edge is wide, so a light shared
/// between two layers is still one disc. Halving it gains 0.2 dB against a thin lens.
constexpr double widest_step = 0.125;
/// Keeps values and their reciprocals far from a float's limits.
constexpr double largest_value = 1e30;

double radius_of(double depth) {
    return std::copysign(spacing_knee * std::expm1(std::abs(depth)), depth);
}

/// radius = offset + scale · nearness, where nearness is the value, or a depth's reciprocal.
struct Defocus {
    double scale;
    double offset;
};

double nearness(const FocusMap& map, double value) {
    return map.kind == MapKind::depth ? 1 / value : value;
}

/// A point at distance z, through a lens focused at s, makes a circle on the sensor of diameter
/// f² / N · (1/s - 1/z) / (1 - f/s).
double pixels_per_nearness(const FocusMap& map, int image_width) {
    const Lens& lens = *map.lens;
    check_range("focal length", lens.focal_length, 0.01, 1e5);
    check_range("f-number", lens.f_number, 0.01, 1e4);
    check_range("sensor width", lens.sensor_width, 0.01, 1e4);
    check_range("map unit", lens.map_unit, 1e-12, 1e12);
    const double per_millimetre = nearness(map, lens.map_unit) / 1000;
    const double f = lens.focal_length;
    const double closeness = f * nearness(map, map.focus) * per_millimetre;
    if (closeness >= 1) {
        refuse("the focus is " + to_text(f / closeness) + " mm away, but must be beyond the " +
               to_text(f) + " mm focal length");
    }
    const double diameter = f * f / lens.f_number * per_millimetre / (1 - closeness);
    return diameter / 2 * image_width / lens.sensor_width;
}

Defocus defocus_of(const FocusMap& map, MapRange range, int image_width, double largest_radius) {
    if (map.kind == MapKind::mask) return {-largest_radius, largest_radius};
    if (map.kind == MapKind::radius) return {1, 0};
    check_range("focus", map.focus, map.kind == MapKind::depth ? 1 / largest_value : -largest_value,
                largest_value);
    const double sharp = nearness(map, map.focus);
    const double span = std::max(std::abs(nearness(map, range.least) - sharp),
                                 std::abs(nearness(map, range.greatest) - sharp));
    const double gain = map.lens                   ? pixels_per_nearness(map, image_width)
                        : span > 1 / largest_value ? largest_radius / span
                                                   : 0;
    return {-gain, gain * sharp};
}

MapRange checked_range(const FocusMap& map) {
    if (map.kind == MapKind::mask) return {0, 1};
    if (map.range.empty()) refuse("the map's range is empty: it is unset, or the map is all holes");
    if (map.kind == MapKind::depth && map.range.least <= 0)
        refuse("the least depth is " + to_text(map.range.least) + ", but must be more than 0");
    const double least = map.kind == MapKind::depth ? 1 / largest_value : -largest_value;
    return {std::clamp(map.range.least, least, largest_value),
            std::clamp(map.range.greatest, least, largest_value)};
}

void check_choices(const FocusMap& map, const Options& options) {
    const bool is_distance = map.kind == MapKind::disparity || map.kind == MapKind::depth;
    if (map.lens && !is_distance) refuse("a lens needs a map of disparity or depth");
    if (options.radius != 0 && (map.lens || map.kind == MapKind::radius)) {
        refuse("radius is " + to_text(options.radius) + ", but must be 0 when the " +
               (map.lens ? "lens" : "map") + " gives the radii");
    }
}

}  // namespace

double depth_of(double radius) {
    return std::copysign(std::log1p(std::abs(radius) / spacing_knee), radius);
}

LayerSpacing::LayerSpacing(const FocusMap& map, int image_width, const Options& options) {
    check_choices(map, options);
    const MapRange range = checked_range(map);
    const Defocus defocus = defocus_of(map, range, image_width, options.radius);
    const auto radius_at = [&](double value) {
        const double radius = defocus.offset + defocus.scale * nearness(map, value);
        // Rounding must not carry the radius that was asked for over the limit.
        return options.radius > 0 ? std::clamp(radius, -options.radius, options.radius) : radius;
    };
    const double nearest = std::min(radius_at(range.least), radius_at(range.greatest));
    const double farthest = std::max(radius_at(range.least), radius_at(range.greatest));
    const double largest = std::max(-nearest, farthest);
    check_range("the map's largest radius", largest, 0, max_radius);
    check_range("the map's largest radius times aspect", largest * options.aspect, 0, max_radius);

    const double pivot = std::clamp(0.0, nearest, farthest);
    const double in_front = depth_of(pivot) - depth_of(nearest);
    const double behind = depth_of(farthest) - depth_of(pivot);
    const double step = map.kind == MapKind::mask
                            ? depth_of(max_radius)
                            : std::max(widest_step, (in_front + behind) / (most_layers - 3));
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
    const double unit = map.kind == MapKind::mask ? 1 : decoded_unit(map.sample);
    set(spacing_field::least_value, range.least * unit);
    set(spacing_field::greatest_value, range.greatest * unit);
    set(spacing_field::scale, defocus.scale / nearness(map, unit));
    set(spacing_field::offset, defocus.offset);
    set(spacing_field::pivot_place, near_steps);
    set(spacing_field::pivot_depth, depth_of(pivot));
    set(spacing_field::near_step, near_step);
    set(spacing_field::far_step, far_step);
    set(spacing_field::last_place, near_steps + far_steps);
}

double LayerSpacing::largest_radius() const {
    return std::max(-radii.front(), radii.back());
}

}  // namespace phasorblur::detail
