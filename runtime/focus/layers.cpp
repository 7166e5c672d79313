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
/// f² / N · (1/s - 1/z) / (1 - f/s). The last factor is for the sensor, which moves back to focus;
/// a renderer's stays at f.
double pixels_per_nearness(const FocusMap& map, int image_width) {
    const Lens& lens = *map.lens;
    check_range("focal length", lens.focal_length, 0.01, 1e5);
    check_range("f-number", lens.f_number, 0.01, 1e4);
    check_range("sensor width", lens.sensor_width, 0.01, 1e4);
    check_range("map unit", lens.map_unit, 1e-12, 1e12);
    const double per_millimetre = nearness(map, lens.map_unit) / 1000;
    const double f = lens.focal_length;
    const double closeness = f * nearness(map, turned(map, map.focus)) * per_millimetre;
    const bool moves = lens.model == LensModel::thin;
    if (moves && closeness >= 1) {
        refuse("the focus is " + to_text(f / closeness) + " mm away, but must be beyond the " +
               to_text(f) + " mm focal length");
    }
    const double diameter = f * f / lens.f_number * per_millimetre / (moves ? 1 - closeness : 1);
    return diameter / 2 * image_width / lens.sensor_width;
}

Defocus defocus_of(const FocusMap& map, MapRange range, int image_width, double largest_radius) {
    if (map.kind == MapKind::mask) {
        const double gain = largest_radius / (range.greatest - range.least);
        return {-gain, gain * range.greatest};
    }
    if (map.kind == MapKind::radius) return {1, 0};
    check_range("focus", turned(map, map.focus),
                map.kind == MapKind::depth ? 1 / largest_value : -largest_value, largest_value);
    const double sharp = nearness(map, turned(map, map.focus));
    const double span = std::max(std::abs(nearness(map, range.least) - sharp),
                                 std::abs(nearness(map, range.greatest) - sharp));
    const double gain = map.lens                   ? pixels_per_nearness(map, image_width)
                        : span > 1 / largest_value ? largest_radius / span
                                                   : 0;
    return {-gain, gain * sharp};
}

/// Turned over, if the map is.
MapRange checked_range(const FocusMap& map) {
    if (map.kind == MapKind::mask) return scale_of(map);
    if (map.range.empty()) refuse("the map's range is empty: it is unset, or the map is all holes");
    const auto [least, greatest] =
        std::minmax({turned(map, map.range.least), turned(map, map.range.greatest)});
    if (map.kind == MapKind::depth && least <= 0)
        refuse("the least depth is " + to_text(least) + ", but must be more than 0");
    const double floor = map.kind == MapKind::depth ? 1 / largest_value : -largest_value;
    return {std::clamp(least, floor, largest_value), std::clamp(greatest, floor, largest_value)};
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

LayerSpacing::LayerSpacing(const FocusMap& map, int image_width, const Options& options)
    : kind_(map.kind) {
    check_choices(map, options);
    const MapRange range = checked_range(map);
    const Defocus defocus = defocus_of(map, range, image_width, options.radius);
    const auto radius_for = [&](double value) {
        const double radius = defocus.offset + defocus.scale * nearness(map, value);
        // Rounding must not carry the radius that was asked for over the limit.
        return options.radius > 0 ? std::clamp(radius, -options.radius, options.radius) : radius;
    };
    const double nearest = std::min(radius_for(range.least), radius_for(range.greatest));
    const double farthest = std::max(radius_for(range.least), radius_for(range.greatest));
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
    const double unit = decoded_unit(map.sample);
    // A mask's radii are counted in its largest.
    const Defocus counted =
        kind_ == MapKind::mask ? defocus_of(map, range, image_width, 1) : defocus;
    set(spacing_field::least_value, range.least * unit);
    set(spacing_field::greatest_value, range.greatest * unit);
    set(spacing_field::scale, counted.scale / nearness(map, unit));
    set(spacing_field::offset, counted.offset);
    set(spacing_field::pivot_place, near_steps);
    set(spacing_field::pivot_depth, depth_of(pivot));
    set(spacing_field::near_step, near_step);
    set(spacing_field::far_step, far_step);
    set(spacing_field::last_place, near_steps + far_steps);
}

float LayerSpacing::radius_at(float value) const {
    namespace field = spacing_field;
    value = std::clamp(value, fields[field::least_value], fields[field::greatest_value]);
    const float radius = fields[field::offset] +
                         fields[field::scale] * (kind_ == MapKind::depth ? 1 / value : value);
    return kind_ == MapKind::mask ? radius * static_cast<float>(largest_radius()) : radius;
}

double LayerSpacing::largest_radius() const {
    return std::max(-radii.front(), radii.back());
}

}  // namespace phasorblur::detail
