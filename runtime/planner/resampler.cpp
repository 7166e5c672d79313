#include "planner/resampler.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kernel/shape.hpp"

namespace phasorblur::detail {
namespace {

/// I0(x) - 1 of the modified Bessel function, given x²/4. A window of it ends at exactly 0.
double bessel_less_one(double quarter_square) {
    double sum = 0;
    double term = 1;
    for (int k = 1; term > 1e-9 * sum; ++k) {
        term *= quarter_square / (k * k);
        sum += term;
    }
    return sum;
}

/// At t samples from the centre.
double window_at(const Window& window, double t) {
    const double edge = 2 * t / window.taps;
    const double angle = pi * window.cutoff * t;
    return (angle == 0 ? 1 : std::sin(angle) / angle) *
           bessel_less_one(window.beta * window.beta * (1 - edge * edge) / 4);
}

double at(const Line& even, Index distance) {
    const auto i = static_cast<std::size_t>(std::abs(distance));
    return i < even.size() ? even[i] : 0;
}

/// Solves symmetric positive definite equations for several right-hand sides, in place. It is
/// Gaussian elimination, which needs no pivoting here, within the band |i - j| < `band`.
void solve_banded(Vector<Line> matrix, int band, Vector<Line>& sides) {
    const int n = static_cast<int>(matrix.size());
    for (int i = 0; i < n; ++i) {
        const int end = std::min(n, i + band);
        for (int below = i + 1; below < end; ++below) {
            const double factor = matrix[i][below] / matrix[i][i];
            for (int j = below; j < end; ++j) matrix[below][j] -= factor * matrix[i][j];
            for (Line& side : sides) side[below] -= factor * side[i];
        }
    }
    for (int i = n - 1; i >= 0; --i) {
        for (Line& side : sides) {
            for (int j = i + 1; j < std::min(n, i + band); ++j) side[i] -= matrix[i][j] * side[j];
            side[i] /= matrix[i][i];
        }
    }
}

}  // namespace

Ratio Ratio::at(int rung) {
    const int pixels = (rungs_per_octave + rung % rungs_per_octave) << (rung / rungs_per_octave);
    const int common = std::gcd(pixels, rungs_per_octave);
    return {pixels / common, rungs_per_octave / common};
}

int Ratio::highest_rung_within(double ratio) {
    if (ratio < 1) return 0;
    const int octave = std::ilogb(ratio);
    const auto step = static_cast<int>((std::ldexp(ratio, -octave) - 1) * rungs_per_octave);
    return std::min(octave * rungs_per_octave + step, top_rung);
}

Resampler::Resampler(Ratio ratio, Window window)
    : ratio_(ratio),
      taps_(ratio.pixels == 1 ? 1 : window.taps),
      weights_(static_cast<std::size_t>(ratio.pixels) * taps_, 1.0) {
    if (taps_ == 1) return;
    // The window is even: tap i of a phase is the last but i of the opposite phase.
    for (int phase = 0; phase < ratio.pixels; ++phase) {
        const int opposite = ratio.pixels - phase;
        const double first = static_cast<double>(phase) / ratio.pixels + taps_ / 2.0 - 1;
        for (int tap = 0; tap < taps_; ++tap) {
            weights_[phase * taps_ + tap] = opposite < phase
                                                ? weights_[(opposite + 1) * taps_ - 1 - tap]
                                                : window_at(window, first - tap);
        }
    }
    balance();
}

/// Makes each pixel's weights sum to 1, and each sample's to the ratio. At a whole ratio the first
/// implies the second. Otherwise the samples fall into ratio_.samples classes whose sums differ.
/// Weight is then moved between the taps of each pixel, as current flows in a resistor network:
/// each class has a potential, and taps a and b are joined by a conductance |w_a w_b|. The
/// potentials solve the network's Laplacian system.
void Resampler::balance() {
    for (auto phase = weights_.begin(); phase != weights_.end(); phase += taps_) {
        const double sum = std::accumulate(phase, phase + taps_, 0.0);
        std::transform(phase, phase + taps_, phase, [&](double weight) { return weight / sum; });
    }
    const int classes = ratio_.samples;
    if (classes == 1) return;

    const auto for_each_pair = [&](const Line& weights, auto visit) {
        for (int phase = 0; phase < ratio_.pixels; ++phase) {
            const auto class_of = [&](int tap) {
                return (tap * ratio_.pixels - phase) & (classes - 1);
            };
            for (int a = 0; a < taps_; ++a) {
                const int i = phase * taps_ + a;
                for (int b = 0; b < taps_; ++b) {
                    visit(i, class_of(a), class_of(b),
                          std::abs(weights[i] * weights[phase * taps_ + b]));
                }
            }
        }
    };
    // Adding 1 to every entry fixes the potentials' mean, which the Laplacian leaves free.
    Vector<Line> laplacian(classes, Line(classes, 1.0));
    Vector<Line> potentials = {Line(classes, ratio_.value())};
    for_each_pair(weights_, [&](int i, int a, int b, double conductance) {
        laplacian[a][a] += conductance;
        laplacian[a][b] -= conductance;
        potentials[0][a] -= weights_[i] / taps_;  // each weight is visited taps_ times
    });
    solve_banded(std::move(laplacian), classes, potentials);
    for_each_pair(Line(weights_), [&](int i, int a, int b, double conductance) {
        weights_[i] += conductance * (potentials[0][a] - potentials[0][b]);
    });
}

double Resampler::variance() const {
    double sum = 0;
    for (Index pixel = 0; pixel < ratio_.pixels; ++pixel) {
        const Stencil weighting = stencil(pixel);
        for (int tap = 0; tap < taps_; ++tap) {
            const double distance = static_cast<double>(weighting.first_sample + tap) -
                                    static_cast<double>(pixel) / ratio_.value();
            sum += weighting.weights[tap] * distance * distance;
        }
    }
    return sum / ratio_.pixels;
}

Index Resampler::pixel_at(int step, int steps) const {
    const int phase = (step * ratio_.pixels + steps / 2) / steps % ratio_.pixels;
    Index pixel = 0;
    while (pixel * ratio_.samples % ratio_.pixels != phase) ++pixel;
    return pixel;
}

/// The filter's autocorrelation, averaged over phases, at lags of 1 / ratio_.pixels of a sample.
Line Resampler::autocorrelation() const {
    const int phases = ratio_.pixels;
    Line filter(weights_.size());
    for (int phase = 0; phase < phases; ++phase) {
        for (int tap = 0; tap < taps_; ++tap) {
            filter[(taps_ - 1 - tap) * phases + phase] = weights_[phase * taps_ + tap];
        }
    }
    Line lags(filter.size());
    for (std::size_t i = 0; i < filter.size(); ++i) {
        const double factor = filter[i] / phases;
        for (std::size_t lag = 0; i + lag < filter.size(); ++lag)
            lags[lag] += factor * filter[i + lag];
    }
    return lags;
}

// With A the filter's autocorrelation, and G its values at whole samples, the normal equations are
//
//     (G * G * low)[j] = Σ_d wanted[d] · A(d / ratio - j).
Vector<Line> Resampler::fit(const Vector<Line>& wanted, int half) const {
    const Line lags = autocorrelation();
    const Index pixels = ratio_.pixels;
    Line gram_squared(2 * taps_ - 1);
    for (Index j = 0; j < static_cast<Index>(gram_squared.size()); ++j) {
        for (Index m = 1 - taps_; m < taps_; ++m)
            gram_squared[j] += at(lags, m * pixels) * at(lags, (j - m) * pixels);
    }

    // The taps are even, so each unknown stands at ±j. Solving for half the centre tap keeps the
    // matrix symmetric.
    Vector<Line> matrix(half + 1, Line(half + 1));
    Vector<Line> low(wanted.size(), Line(half + 1));
    Line weights;
    for (Index j = 0; j <= half; ++j) {
        for (Index m = j; m <= std::min<Index>(half, j + 2 * taps_); ++m)
            matrix[j][m] = at(gram_squared, m - j) + at(gram_squared, m + j);
        const Range near = pixels_of(Range{j, j + 1}.widened(taps_ / 2));
        const Range used = near.within({0, static_cast<Index>(wanted[0].size())});
        weights.resize(used.size());
        for (Index d = used.begin; d < used.end; ++d) {
            const Index fine = d * ratio_.samples;
            weights[d - used.begin] =
                at(lags, fine - j * pixels) + (d > 0 ? at(lags, fine + j * pixels) : 0);
        }
        for (std::size_t k = 0; k < wanted.size(); ++k) {
            low[k][j] = std::inner_product(weights.begin(), weights.end(),
                                           wanted[k].begin() + used.begin, 0.0);
        }
    }
    solve_banded(std::move(matrix), static_cast<int>(gram_squared.size()), low);
    for (Line& line : low) line[0] *= 2;
    return low;
}

Vector<Line> Resampler::responses(const Vector<Line>& filters, Index pixel, int count,
                                  int stride) const {
    Vector<Line> all(filters.size(), Line(count));
    const Stencil source = stencil(pixel);
    const int samples = samples_of({pixel, pixel + (count - 1) * stride + 1}).size();

    // Filters run side by side, which keeps the innermost loops dense. Samples count from the
    // point's first.
    const std::size_t lines = filters.size();
    Line taps((samples + taps_) * lines);
    for (int m = 0; m < samples + taps_; ++m) {
        for (std::size_t k = 0; k < lines; ++k) taps[m * lines + k] = at(filters[k], m - taps_);
    }
    Line low(samples * lines);
    for (int tap = 0; tap < taps_; ++tap) {
        const double weight = source.weights[tap] / ratio_.value();
        const double* shifted = &taps[(taps_ - tap) * lines];
        for (std::size_t i = 0; i < low.size(); ++i) low[i] += weight * shifted[i];
    }
    for (int d = 0; d < count; ++d) {
        const Stencil output = stencil(pixel + d * stride);
        const double* first = &low[(output.first_sample - source.first_sample) * lines];
        for (std::size_t k = 0; k < lines; ++k) {
            double sum = 0;
            for (int tap = 0; tap < taps_; ++tap)
                sum += output.weights[tap] * first[tap * lines + k];
            all[k][d] = sum;
        }
    }
    return all;
}

}  // namespace phasorblur::detail
