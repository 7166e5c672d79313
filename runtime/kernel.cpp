#include "phasorblur/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "checks.hpp"

namespace phasorblur {
namespace {

constexpr int profile_samples = 4096;

void check(const Kernel::Definition& definition) {
    const auto check_range = [](const char* name, double value, double least, double most) {
        detail::check_range(name, value, least, most, Error::Code::invalid_kernel);
    };
    check_range("the number of components", static_cast<double>(definition.components.size()), 1,
                max_components);
    check_range("edge", definition.edge, 1e-3, 1e3);
    check_range("support", definition.support, definition.edge / 2, definition.edge * 16);
    check_range("ripple", definition.ripple.value_or(0), 0, 1);
    const double area = definition.support * definition.support;
    for (const Component& component : definition.components) {
        check_range("envelope", component.envelope, 1e-6 / area, 1e4 / area);
        check_range("phasor", component.phasor, -1e3 / area, 1e3 / area);
        check_range("cos", component.cos, -1e12, 1e12);
        check_range("sin", component.sin, -1e12, 1e12);
    }
}

}  // namespace

Kernel::Kernel(Definition definition) : definition_(std::move(definition)) {
    check(definition_);
    double lowest = 0;
    double tail = 0;
    for (int i = 0; i <= profile_samples; ++i) {
        const double x = 2 * definition_.support * i / profile_samples;
        const double value = profile(x);
        lowest = std::min(lowest, value);
        peak_ = std::max(peak_, std::abs(value));
        if (x >= definition_.support) tail = std::max(tail, std::abs(value));
    }
    if (peak_ == 0) throw Error(Error::Code::invalid_kernel, "the profile is 0 everywhere");
    non_negative_ = lowest >= -1e-9 * peak_;
    if (!definition_.ripple) definition_.ripple = tail / peak_;
}

double Kernel::profile(double x) const {
    double sum = 0;
    for (const Component& c : definition_.components) {
        const double phase = c.phasor * x * x;
        sum += std::exp(-c.envelope * x * x) * (c.cos * std::cos(phase) + c.sin * std::sin(phase));
    }
    return sum;
}

}  // namespace phasorblur
