#include "focus/optics.hpp"

#include <cmath>

#include "base/checks.hpp"
#include "focus/map_reader.hpp"

namespace phasorblur::detail {
namespace {

/// Keeps values and their reciprocals far from a float's limits.
constexpr double largest_value = 1e30;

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
    const double f_over_s = f * nearness(map, apply_inversion(map, map.focus)) * per_millimetre;
    const bool moves = lens.model == LensModel::thin;
    if (moves && f_over_s >= 1) {
        refuse("the focus is " + to_text(f / f_over_s) + " mm away, but must be beyond the " +
               to_text(f) + " mm focal length");
    }
    const double diameter = f * f / lens.f_number * per_millimetre / (moves ? 1 - f_over_s : 1);
    return diameter / 2 * image_width / lens.sensor_width;
}

Defocus defocus_of(const FocusMap& map, MapRange range, int image_width, double largest_radius) {
    if (map.kind == MapKind::mask) {
        const double gain = largest_radius / (range.greatest - range.least);
        return {-gain, gain * range.greatest};
    }
    if (map.kind == MapKind::radius) return {1, 0};
    check_range("focus", apply_inversion(map, map.focus),
                map.kind == MapKind::depth ? 1 / largest_value : -largest_value, largest_value);
    const double sharp = nearness(map, apply_inversion(map, map.focus));
    const double span = std::max(std::abs(nearness(map, range.least) - sharp),
                                 std::abs(nearness(map, range.greatest) - sharp));
    const double gain = map.lens                   ? pixels_per_nearness(map, image_width)
                        : span > 1 / largest_value ? largest_radius / span
                                                   : 0;
    return {-gain, gain * sharp};
}

/// The map's range, inverted if the map is.
MapRange checked_range(const FocusMap& map) {
    if (map.kind == MapKind::mask) return scale_of(map);
    if (map.range.empty()) refuse("the map's range is empty: it is unset, or the map is all holes");
    const auto [least, greatest] = std::minmax(
        {apply_inversion(map, map.range.least), apply_inversion(map, map.range.greatest)});
    if (map.kind == MapKind::depth && least <= 0)
        refuse("the least depth is " + to_text(least) + ", but must be more than 0");
    const double floor = map.kind == MapKind::depth ? 1 / largest_value : -largest_value;
    return {std::clamp(least, floor, largest_value), std::clamp(greatest, floor, largest_value)};
}

void check_choices(const FocusMap& map, double radius) {
    const bool is_distance = map.kind == MapKind::disparity || map.kind == MapKind::depth;
    if (map.lens && !is_distance) refuse("a lens needs a map of disparity or depth");
    if (radius != 0 && (map.lens || map.kind == MapKind::radius)) {
        refuse("radius is " + to_text(radius) + ", but must be 0 when the " +
               (map.lens ? "lens" : "map") + " gives the radii");
    }
}

}  // namespace

Optics::Optics(const FocusMap& focus_map, int image_width, double radius) : map(focus_map) {
    check_choices(map, radius);
    const MapRange values = checked_range(map);
    // A mask's radii are in units of the largest.
    const bool mask = map.kind == MapKind::mask;
    const Defocus defocus = defocus_of(map, values, image_width, mask ? 1 : radius);
    const auto radius_for = [&](double value) {
        const double unclamped = defocus.offset + defocus.scale * nearness(map, value);
        // Rounding must not carry the radius that was asked for over the limit.
        return radius > 0 ? std::clamp(unclamped, -radius, radius) : unclamped;
    };
    nearest = mask ? 0 : std::min(radius_for(values.least), radius_for(values.greatest));
    farthest = mask ? radius : std::max(radius_for(values.least), radius_for(values.greatest));
    range = mask ? 1 : farthest - nearest;

    const double unit = decoded_unit(map.sample);
    fields[optics_field::least_value] = static_cast<float>(values.least * unit);
    fields[optics_field::greatest_value] = static_cast<float>(values.greatest * unit);
    fields[optics_field::scale] = static_cast<float>(defocus.scale / nearness(map, unit));
    fields[optics_field::offset] = static_cast<float>(defocus.offset);
}

FocusMap mask_of(const Matte& matte) {
    return {MapKind::mask, matte.width,   matte.height, matte.sample, {}, 0, {},
            matte.scale,   matte.inverted};
}

float Optics::radius_at(float value) const {
    namespace field = optics_field;
    value = std::clamp(value, fields[field::least_value], fields[field::greatest_value]);
    const float radius = fields[field::offset] +
                         fields[field::scale] * (map.kind == MapKind::depth ? 1 / value : value);
    return map.kind == MapKind::mask ? radius * static_cast<float>(largest_radius()) : radius;
}

}  // namespace phasorblur::detail
