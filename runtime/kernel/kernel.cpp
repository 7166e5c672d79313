// Checks a kernel's definition and measures its profile.
#include "phasorblur/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <string>
#include <utility>
#include <vector>

#include "base/checks.hpp"
#include "kernel/shape.hpp"

namespace phasorblur {
namespace {

using Complex = std::complex<double>;

constexpr int steps_per_support = 1024;
/// Taps cover whole pixels: a square of half-width `support` at large radii, and up to three times
/// that at the smallest.
constexpr int steps = 3 * steps_per_support;

[[noreturn]] void refuse_kernel(const std::string& cause) {
    throw Error(Error::Code::invalid_kernel, cause);
}

void check_number(const std::string& name, double value, double least, double most) {
    if (!std::isfinite(value)) refuse_kernel(name + " is not a finite number");
    detail::check_range(name.c_str(), value, least, most, Error::Code::invalid_kernel);
}

void check_numbers(const Kernel::Definition& definition) {
    check_number("the number of components", static_cast<double>(definition.components.size()), 1,
                 max_components);
    check_number("edge", definition.edge, 1e-3, 1e3);
    check_number("support", definition.support, definition.edge / 2, definition.edge * 16);
    check_number("ripple", definition.ripple.value_or(0), 0, 1);
    const double area = definition.support * definition.support;
    int number = 0;
    for (const Component& component : definition.components) {
        const std::string prefix = "component " + std::to_string(++number) + ": ";
        if (component.envelope <= 0) {
            refuse_kernel(prefix + "the envelope does not decay: it is " +
                          detail::to_text(component.envelope) + ", but must be above 0");
        }
        check_number(prefix + "envelope", component.envelope, 1e-6 / area, 1e4 / area);
        check_number(prefix + "phasor", component.phasor, -1e3 / area, 1e3 / area);
        check_number(prefix + "cos", component.cos, -1e12, 1e12);
        check_number(prefix + "sin", component.sin, -1e12, 1e12);
    }
}

/// The kernel at the middles of equal steps in x.
struct Survey {
    std::vector<double> profile = std::vector<double>(steps);
    /// The integral over the square that ends with each step, in square steps, for one quadrant.
    std::vector<double> light = std::vector<double>(steps);
};

void add_component(Survey& survey, const Component& component, double step) {
    // exp(z (i + ½)²) has a ratio between neighbours that itself grows by a constant factor, so a
    // sample costs two products. Starting afresh now and then keeps rounding errors small.
    constexpr int run = 64;
    const Complex z = Complex(-component.envelope, component.phasor) * (step * step);
    const Complex weight(component.cos, -component.sin);
    const Complex growth = std::exp(2.0 * z);
    Complex integral = 0;
    for (int first = 0; first < steps; first += run) {
        Complex value = std::exp(z * ((first + 0.5) * (first + 0.5)));
        if (std::norm(value) < 1e-100) value = 0;  // Subnormal numbers are slow.
        Complex ratio = std::exp(z * (2.0 * first + 2));
        for (int i = first; i < first + run; ++i) {
            integral += value;
            survey.profile[i] += (weight * value).real();
            survey.light[i] += (weight * integral * integral).real();
            value *= ratio;
            ratio *= growth;
        }
    }
}

/// Taps are divided by their sum, so at every radius it must be well clear of 0, relative to their
/// magnitudes.
void check_light(const Survey& survey) {
    constexpr double quarter_turn = 1.5707963267948966;
    double magnitude = 0;
    for (int i = 0; i < steps_per_support; ++i) {
        magnitude += std::abs(survey.profile[i]) * quarter_turn * (i + 0.5);
    }
    const auto [least, most] =
        std::minmax_element(survey.light.begin() + steps_per_support - 1, survey.light.end());
    const double margin = 1e-3 * magnitude;
    if (*least <= margin && *most >= -margin) {
        refuse_kernel(
            "the taps sum to zero, or nearly, at some radii, so they cannot be scaled to sum to 1");
    }
}

}  // namespace

Kernel::Kernel(Definition definition) : definition_(std::move(definition)) {
    check_numbers(definition_);
    Survey survey;
    double weights = 0;
    for (const Component& component : definition_.components) {
        add_component(survey, component, definition_.support / steps_per_support);
        weights += std::hypot(component.cos, component.sin);
    }

    double lowest = profile(0);
    double tail = std::abs(profile(definition_.support));
    peak_ = std::max(std::abs(lowest), tail);
    for (int i = 0; i < steps; ++i) {
        const double value = survey.profile[i];
        lowest = std::min(lowest, value);
        peak_ = std::max(peak_, std::abs(value));
        if (i >= steps_per_support) tail = std::max(tail, std::abs(value));
    }
    if (peak_ <= 1e-12 * weights)
        refuse_kernel("the profile is 0 everywhere, so the taps sum to zero");
    check_light(survey);
    non_negative_ = lowest >= -1e-9 * peak_;
    if (!definition_.ripple) definition_.ripple = tail / peak_;
}

void detail::check_phasors(const Kernel& kernel, const char* wanted) {
    if (Shape::of(kernel) == nullptr) return;
    throw Error(
        Error::Code::unsupported,
        std::string(wanted) + " needs a kernel of phasors, not " +
            (kernel.kind() == Kernel::Kind::psf ? "a point spread function" : "an aperture"));
}

Kernel::Kind Kernel::kind() const {
    return shape_ ? shape_->kind : Kind::phasors;
}

double Kernel::profile(double x) const {
    detail::check_phasors(*this, "a radial profile");
    double sum = 0;
    for (const Component& c : definition_.components) {
        const double phase = c.phasor * x * x;
        sum += std::exp(-c.envelope * x * x) * (c.cos * std::cos(phase) + c.sin * std::sin(phase));
    }
    return sum;
}

}  // namespace phasorblur
