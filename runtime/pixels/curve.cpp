#include "pixels/curve.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "contract/pipelines.hpp"

namespace phasorblur {
namespace detail {
namespace {

Curve::Tables tabulate(const std::function<double(double)>& to_light) {
    constexpr int per_octave = 1 << curve_bits;
    std::vector<double> knots(curve_knots);
    std::vector<double> light(curve_knots);
    for (int i = 0; i < curve_knots; ++i) {
        const double mantissa = 1 + static_cast<double>(i % per_octave) / per_octave;
        knots[i] = i == 0 ? 0 : std::ldexp(mantissa, i / per_octave - curve_octaves);
        const double value = to_light(knots[i]);
        // Measured curves can overshoot or dip slightly.
        constexpr double slack = 0.01;
        const double before = i == 0 ? 0 : light[i - 1];
        if (!(value >= before - slack && value <= 1 + slack)) {
            throw Error(Error::Code::invalid_argument,
                        "a transfer curve must rise from 0 to 1, but is " + to_text(value) +
                            " at " + to_text(knots[i]));
        }
        light[i] = std::clamp(value, before, 1.0);
    }
    if (light.back() == light.front()) {
        throw Error(Error::Code::invalid_argument,
                    "a transfer curve must rise from 0 to 1, but is flat");
    }

    Curve::Tables tables;
    int upper = 1;
    for (int i = 0; i < curve_knots; ++i) {
        while (upper + 1 < curve_knots && light[upper] < knots[i]) ++upper;
        const double rise = light[upper] - light[upper - 1];
        const double past = knots[i] - light[upper - 1];
        const double fraction = past <= 0 ? 0 : past >= rise ? 1 : past / rise;
        tables.to_light.push_back(static_cast<float>(light[i]));
        tables.to_value.push_back(
            static_cast<float>(knots[upper - 1] + fraction * (knots[upper] - knots[upper - 1])));
    }
    tables.to_light.push_back(tables.to_light.back());
    tables.to_value.push_back(tables.to_value.back());
    return tables;
}

/// IEC 61966-2-1
double srgb_to_light(double value) {
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
}

/// ITU-R BT.2100, tables 4 and 5.
double pq_to_light(double value) {
    const double root = std::pow(value, 32.0 / 2523);
    return std::pow(std::max(root - 107.0 / 128, 0.0) / (2413.0 / 128 - 2392.0 / 128 * root),
                    8192.0 / 1305);
}

double hlg_to_light(double value) {
    return value <= 0.5 ? value * value / 3
                        : (std::exp((value - 0.55991073) / 0.17883277) + 0.28466892) / 12;
}

template <Curve::Kind kind>
const std::shared_ptr<const Curve>& standard() {
    static const auto curve = std::make_shared<const Curve>(Curve{kind, {}});
    return curve;
}

}  // namespace

const std::shared_ptr<const Curve>& Curve::of(const Format& format) {
    const bool linear =
        format.sample == Sample::i16 || (is_float(format.sample) && !format.curved_floats);
    return linear ? standard<Kind::linear>() : format.transfer.curve_;
}

const Curve::Tables& Curve::tables() const {
    if (kind != Kind::srgb) return own_tables;
    static const Tables srgb = tabulate(srgb_to_light);
    return srgb;
}

double Curve::light_near_black(double value) const {
    if (kind != Kind::other) return kind == Kind::srgb ? srgb_to_light(value) : value;
    const std::vector<float>& light = own_tables.to_light;
    return light[(std::ilogb(value) + curve_octaves) << curve_bits] - light[0];
}

}  // namespace detail

using detail::Curve;

Transfer::Transfer(std::shared_ptr<const Curve> curve) : curve_(std::move(curve)) {}

Transfer Transfer::srgb() {
    return Transfer(detail::standard<Curve::Kind::srgb>());
}

Transfer Transfer::linear() {
    return Transfer(detail::standard<Curve::Kind::linear>());
}

Transfer Transfer::gamma(double exponent) {
    detail::check_range("gamma", exponent, 0.1, 10);
    if (exponent == 1) return linear();
    return curve([exponent](double value) { return std::pow(value, exponent); });
}

Transfer Transfer::pq() {
    static const Transfer tabulated = curve(detail::pq_to_light);
    return tabulated;
}

Transfer Transfer::hlg() {
    static const Transfer tabulated = curve(detail::hlg_to_light);
    return tabulated;
}

Transfer Transfer::curve(const std::function<double(double)>& to_light) {
    if (!to_light) throw Error(Error::Code::invalid_argument, "the transfer curve is empty");
    return Transfer(
        std::make_shared<const Curve>(Curve{Curve::Kind::other, detail::tabulate(to_light)}));
}

}  // namespace phasorblur
