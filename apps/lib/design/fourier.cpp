// The first method of Niemitalo's article. A Fourier series in s = x² draws the shape, but repeats
// it as rings for ever. One Gaussian envelope fades the rings. It would tilt the shape too, so the
// series is taken of the shape divided by the envelope.
#include <algorithm>
#include <cmath>
#include <complex>
#include <utility>

#include "methods.hpp"

namespace phasorblur::design {
namespace {

/// The method's free parameters, with s in units of the target's area.
struct Series {
    double envelope = 0;
    double period = 0;
    /// The fraction of the gap between repeats over which the shape ramps up again. The ramp lies
    /// at s < 0, where there is no pixel, and avoids a jump that would ring at the kernel's centre.
    double lead_in = 0;
};

/// Rises smoothly from 0 to 1 as `fraction` does.
double ease(double fraction) {
    return (1 - std::cos(pi * fraction)) / 2;
}

/// The target with each jump spread over its transition, which tames Gibbs's overshoot.
double eased_value(const Target& target, double x) {
    for (const auto [low, high] : target.profile().transitions) {
        if (x <= low || x >= high) continue;
        const double before = target.value(low);
        return before + (target.value(high) - before) * ease((x - low) / (high - low));
    }
    return target.value(x);
}

/// The mean and the first count - 1 harmonics.
Components harmonics(const Target& target, const Series& series, int count) {
    constexpr int steps = 512;
    const double lead_in = series.lead_in * (series.period - 1);
    const double fundamental = 2 * pi / series.period;
    const double step = (1 + lead_in) / steps;
    Components components(count);
    for (int i = 0; i < steps; ++i) {
        const double s = (i + 0.5) * step - lead_in;
        const double shape = s < 0 ? target.value(0) * ease(1 + s / lead_in)
                                   : eased_value(target, std::sqrt(s * target.area()));
        const std::complex<double> rotation = std::polar(1.0, fundamental * s);
        std::complex<double> term =
            shape * std::exp(series.envelope * s) * 2 * step / series.period;
        for (Component& harmonic : components) {
            harmonic.cos += term.real();
            harmonic.sin += term.imag();
            term *= rotation;
        }
    }
    components[0].cos /= 2;
    for (int k = 0; k < count; ++k) {
        components[k].envelope = series.envelope / target.area();
        components[k].phasor = k * fundamental / target.area();
    }
    return components;
}

/// A steeper envelope fades the rings more, but magnifies the series' error near the centre. This
/// finds the balance on a grid of series, which closes in on the best so far.
Candidate best_series(const Target& target, int count) {
    constexpr int rounds = 8;
    Candidate best;
    Series chosen = {2, 1.8, 0.6};
    for (int round = 0; round < rounds; ++round) {
        const Series centre = chosen;
        const double ratio = std::pow(2, std::pow(0.7, round));
        for (int cell = 0; cell < 27; ++cell) {
            const auto factor = [&](int digit) { return std::pow(ratio, cell / digit % 3 - 1); };
            const Series series = {centre.envelope * factor(1), 1 + (centre.period - 1) * factor(3),
                                   std::min(1.0, centre.lead_in * factor(9))};
            Components components = harmonics(target, series, count);
            const double ripple = target.ripple(components, Scan::quick);
            if (ripple >= best.ripple) continue;
            best = {std::move(components), ripple};
            chosen = series;
        }
    }
    return best;
}

}  // namespace

Candidate search_fourier(const Target& target, const Request& request) {
    Candidate best;
    for (int count = request.ripple ? 1 : request.components; count <= request.components;
         ++count) {
        Candidate next = best_series(target, count);
        if (next.ripple < best.ripple) best = std::move(next);
        const double done = static_cast<double>(count) / request.components;
        if (is_enough(target, best, request) || (request.progress && !request.progress(done)))
            break;
    }
    return best;
}

}  // namespace phasorblur::design
