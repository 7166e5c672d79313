// Checks a request, hands it to a method, and makes a kernel of the result.
#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "checks.hpp"
#include "methods.hpp"
#include "phasorblur/design.hpp"
#include "text.hpp"

namespace phasorblur::design {
namespace {

[[noreturn]] void reject(const std::string& cause) {
    throw Error(Error::Code::invalid_argument, cause);
}

/// A Gaussian profile is one component exactly. A search would only distort it, to reduce the tail
/// that the support cuts off.
std::optional<Components> as_gaussian(const Target& target) {
    const double support = target.profile().support;
    const double centre = target.value(0);
    const double envelope = -4 * std::log(target.value(support / 2) / centre) / target.area();
    const Components gaussian = {{envelope, 0, centre, 0}};
    if (!(centre > 0 && std::abs(evaluate(gaussian, support)) < 1e-3)) return std::nullopt;
    constexpr int steps = 1024;
    for (int i = 0; i < steps; ++i) {
        const double x = support * i / steps;
        if (std::abs(evaluate(gaussian, x) - target.value(x)) > min_ripple) return std::nullopt;
    }
    return gaussian;
}

/// Sorts the components by phasor, and rounds them to as many digits as keep the ripple's first
/// six.
Components tidied(Candidate candidate) {
    double weights = 0;
    for (const Component& c : candidate.components) weights += std::hypot(c.cos, c.sin);
    const double cancelled =
        std::log10(std::max(1.0, weights / std::max(candidate.ripple, min_ripple)));
    const int digits = std::min(17, 7 + static_cast<int>(std::ceil(cancelled)));
    for (Component& c : candidate.components) {
        if (c.phasor < 0) c = {c.envelope, -c.phasor, c.cos, -c.sin};
        for (double* number : {&c.envelope, &c.phasor, &c.cos, &c.sin})
            *number = rounded(*number, digits);
    }
    std::sort(candidate.components.begin(), candidate.components.end(),
              [](const Component& a, const Component& b) { return a.phasor < b.phasor; });
    return std::move(candidate.components);
}

Components find_components(const Target& target, const Request& request) {
    if (auto gaussian = as_gaussian(target)) return tidied({std::move(*gaussian), min_ripple});
    if (request.method == Method::fourier) {
        if (request.non_negative) reject("only the equiripple method makes non-negative kernels");
        return tidied(search_fourier(target, request));
    }
    if (request.non_negative && request.components < 2) {
        reject("a non-negative kernel needs at least 2 components, as one only lifts the others");
    }
    return tidied(search_equiripple(target, request));
}

}  // namespace

Kernel fit(const Profile& profile, const Request& request) {
    check_range("components", request.components, 1, max_components);
    if (request.ripple) check_range("the ripple", *request.ripple, min_ripple, 1);
    const Target target(profile);

    Kernel::Definition definition = {find_components(target, request), profile.edge,
                                     profile.support};
    // Rounded up, so that it is a bound.
    const double ripple =
        rounded(target.ripple(definition.components, Scan::thorough) * (1 + 5e-7), 7);
    const std::string count = std::to_string(definition.components.size());
    if (ripple > request.ripple.value_or(1)) {
        reject("a ripple of " + rounded_text(request.ripple.value_or(1)) +
               " was not reached: the least was " + rounded_text(ripple) + ", with " + count +
               " of at most " + std::to_string(request.components) + " components");
    }
    definition.ripple = ripple;
    definition.name = profile.name + (request.method == Method::fourier ? "-fourier" : "") +
                      (request.non_negative ? "-nonnegative-" : "-") + count;
    return Kernel(std::move(definition));
}

double measure_ripple(const Kernel& kernel, const Profile& profile) {
    return Target(profile).ripple(kernel.definition().components, Scan::thorough);
}

}  // namespace phasorblur::design
