// The profiles that have names.
#include "profiles.hpp"

#include <cmath>
#include <string>
#include <vector>

#include "checks.hpp"
#include "phasorblur/design.hpp"
#include "target.hpp"

namespace phasorblur::design {
namespace {

/// The first and third zeros of the Bessel function J₁.
constexpr double first_zero = 3.8317059702075125;
constexpr double third_zero = 10.173468135062722;

/// The Fourier transform of a disc, with its first zero at x = 1.
double jinc(double x) {
    const double phase = first_zero * x;
    if (phase == 0) return 1;
#if defined(_WIN32)  // It lacks POSIX's function, as libc++ lacks that of C++17.
    return 2 * std::cyl_bessel_j(1, std::abs(phase)) / std::abs(phase);
#else
    return 2 * ::j1(phase) / phase;
#endif
}

/// `inside` up to x = 1, and then a sharp edge.
Profile sharp(const std::function<double(double)>& inside, double transition) {
    const double edge = 1 + transition / 2;
    return {[=](double x) { return x < edge ? inside(std::fmin(x, 1)) : 0; },
            edge,
            1 + transition,
            {{1, 1 + transition}}};
}

Profile ring(double transition, double inner) {
    check_range("the transition of a ring", transition, min_transition, max_ring_transition);
    const Interval possible = inner_radii(transition);
    check_range("at this transition, the inner radius", inner, possible.low, possible.high);
    const double half = transition / 2;
    const double hole = inner * (1 + half);
    Profile profile = sharp([=](double x) { return x < hole ? 0 : 1; }, transition);
    profile.transitions.push_back({std::fmax(hole - half, 0), std::fmin(hole + half, 1)});
    return profile;
}

Profile shape_named(const std::string& name, double transition, double inner) {
    if (name == "disc") return sharp([](double) { return 1; }, transition);
    if (name == "ring") return ring(transition, inner);
    // Over-corrected spherical aberration moves light from the middle to the rim.
    if (name == "bubble") {
        return sharp([](double x) { return (3 - std::cos(pi * std::pow(x, 4))) / 4; }, transition);
    }
    // An apodised pupil: a raised cosine in x², at half height where x = 1.
    if (name == "soft") {
        return {[](double x) { return (1 + std::cos(pi / 2 * x * x)) / 2; }, 1, std::sqrt(2.0)};
    }
    // Half height at x = 1, and cut off at 1/1024, which is 3.7 standard deviations out.
    if (name == "gaussian") return {[](double x) { return std::exp2(-x * x); }, 1, std::sqrt(10.0)};
    // Diffraction by a round aperture: the central spot and two rings.
    constexpr double three_lobes = third_zero / first_zero;
    if (name == "airy") return {[](double x) { return jinc(x) * jinc(x); }, 1, three_lobes};
    // The ideal circular low-pass under a window of its own main lobe, as in Lanczos's filter.
    if (name == "lowpass") {
        return {[](double x) { return jinc(x) * jinc(x / three_lobes); }, 1, three_lobes};
    }
    std::string names;
    for (const std::string& known : profile_names()) names += (names.empty() ? "" : ", ") + known;
    throw Error(Error::Code::invalid_argument,
                "no profile is named '" + name + "'; there are " + names);
}

}  // namespace

std::vector<std::string> profile_names() {
    return {"disc", "ring", "bubble", "soft", "gaussian", "airy", "lowpass"};
}

Profile named_profile(const std::string& name, double transition, double inner) {
    check_range("the transition", transition, min_transition, max_transition);
    Profile profile = shape_named(name, transition, inner);
    profile.name = name;
    return profile;
}

}  // namespace phasorblur::design
