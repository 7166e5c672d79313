#include "kernel/taps.hpp"

#include <array>
#include <cmath>
#include <complex>

#include "base/checks.hpp"
#include "kernel/shape.hpp"

namespace phasorblur {
namespace detail {
namespace {

using Complex = std::complex<double>;
using Phasor = Vector<Complex>;

/// Four-point Gauss-Legendre quadrature for a mean over [0, 1], as (position, weight).
constexpr std::array<std::array<double, 2>, 4> quadrature = {{
    {0.06943184420297371, 0.17392742256872692},
    {0.33000947820757187, 0.32607257743127305},
    {0.66999052179242813, 0.32607257743127305},
    {0.93056815579702629, 0.17392742256872692},
}};
/// The rule is good to 1e-6 where the exponent changes by this much.
constexpr double radians_per_rule = 2.5;

/// means[i] += weight · exp(z (x + i step)²). A chirp's ratio between samples is itself geometric,
/// so a sample takes two multiplications. Starting afresh now and then stops rounding from building
/// up.
void add_chirp(Phasor& means, double weight, Complex z, double x, double step) {
    constexpr std::size_t run = 128;
    const Complex growth = std::exp(2 * step * step * z);
    for (std::size_t first = 0; first < means.size(); first += run) {
        const double start = x + static_cast<double>(first) * step;
        Complex value = weight * std::exp(start * start * z);
        Complex ratio = std::exp((2 * start + step) * step * z);
        for (std::size_t i = first; i < std::min(first + run, means.size()); ++i) {
            means[i] += value;
            value *= ratio;
            ratio *= growth;
        }
    }
}

Vector<Phasor> phasors(const Kernel& kernel, Grid grid) {
    const Kernel::Definition& definition = kernel.definition();
    const int half = half_of(kernel, grid.radius);
    // A pixel's width in the profile's x. One that is far wider than the kernel is narrowed, so
    // that the quadrature does not sample empty space.
    const double pixel = std::min(definition.edge / grid.radius, 4 * definition.support);
    const auto count = static_cast<std::size_t>((half + 0.5) / grid.step) + 1 + grid.beyond;

    // All components share one rule, so that its errors cancel as their weights do.
    double fastest = 0;
    for (const Component& c : definition.components) {
        fastest = std::max(fastest, std::hypot(c.envelope, c.phasor));
    }
    const double radians = 2 * fastest * (half + 0.5) * pixel * pixel;
    const int pieces = static_cast<int>(radians / radians_per_rule) + 1;

    Vector<Phasor> all;
    for (const Component& c : definition.components) {
        Phasor& means = all.emplace_back(count);
        for (int piece = 0; piece < pieces; ++piece) {
            for (const auto& [position, weight] : quadrature) {
                add_chirp(means, weight / pieces, {-c.envelope, c.phasor},
                          ((piece + position) / pieces - 0.5) * pixel, grid.step * pixel);
            }
        }
    }
    return all;
}

/// Re(factor · phasor)
Line real_part(Complex factor, const Phasor& phasor) {
    Line line(phasor.size());
    for (std::size_t i = 0; i < line.size(); ++i) {
        line[i] = factor.real() * phasor[i].real() - factor.imag() * phasor[i].imag();
    }
    return line;
}

/// With w = cos - i sin: Re(w u v) = Re u · Re(w v) + Im u · Re(i w v).
Separable combine(const Kernel& kernel, const Vector<Phasor>& across, const Vector<Phasor>& down) {
    constexpr Complex i{0, 1};
    Separable terms;
    for (std::size_t k = 0; k < across.size(); ++k) {
        const Component& component = kernel.definition().components[k];
        const Complex weight{component.cos, -component.sin};
        terms.across.push_back(real_part(1, across[k]));
        terms.down.push_back(real_part(weight, down[k]));
        terms.across.push_back(real_part(-i, across[k]));
        terms.down.push_back(real_part(i * weight, down[k]));
    }
    return terms;
}

}  // namespace

int half_of(const Kernel& kernel, double radius) {
    const double reach = kernel.definition().support * (radius / kernel.definition().edge);
    return std::max(0, static_cast<int>(std::ceil(reach - 0.5)));
}

Separable sample(const Kernel& kernel, Grid across, Grid down) {
    const Vector<Phasor> horizontal = phasors(kernel, across);
    const bool round = across.radius == down.radius && across.step == down.step;
    return round ? combine(kernel, horizontal, horizontal)
                 : combine(kernel, horizontal, phasors(kernel, down));
}

Separable sample_section(const Kernel& kernel, Grid across) {
    const Vector<Phasor> horizontal = phasors(kernel, across);
    const Vector<Phasor> centre(horizontal.size(), Phasor{1});
    return {{combine(kernel, horizontal, centre).row(0)}, {Line{1}}};
}

}  // namespace detail

std::vector<std::vector<std::complex<double>>> Kernel::taps(double radius) const {
    detail::check_phasors(*this, "a list of separable taps");
    detail::check_range("radius", radius, 0, max_radius);
    if (radius == 0) return {definition_.components.size(), std::vector<std::complex<double>>{1}};
    std::vector<std::vector<std::complex<double>>> all;
    for (const detail::Phasor& phasor : detail::phasors(*this, {radius}))
        all.emplace_back(phasor.begin(), phasor.end());
    return all;
}

}  // namespace phasorblur
