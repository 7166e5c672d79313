#include "planner/tolerance.hpp"

#include <algorithm>
#include <cmath>

namespace phasorblur::detail {
namespace {

constexpr double least_ripple = 1e-4;
/// A coarse kernel's ripple would allow errors that show when the plan changes with the radius.
constexpr double most_error = 0.01;
/// A kernel file rounds its ripple.
constexpr double flat_ripples = 1.02;

/// Only some of a point's positions, and some rows of its response, are examined. What lies between
/// them is covered by using only part of the tolerance.
constexpr int positions = 4;
constexpr double resampled_share = 0.88;
constexpr double full_rate_share = 0.98;

/// A pixel that lies about `quarter` quarters of a sample after a low-rate sample.
Index position(const Resampler& resampler, int quarter) {
    const Ratio ratio = resampler.ratio();
    const int phase = (quarter * ratio.pixels + positions / 2) / positions % ratio.pixels;
    Index pixel = 0;
    while (pixel * ratio.samples % ratio.pixels != phase) ++pixel;
    return pixel;
}

/// Pixels from a point that its response, or the exact one, can reach.
int reach(const Resampler& resampler, int low_half, int exact_half) {
    const double low = (low_half + resampler.taps() - 1) * resampler.ratio().value();
    return std::max(static_cast<int>(low), exact_half) + 1;
}

}  // namespace

Tolerance::Tolerance(const Kernel& kernel)
    : peak_(kernel.peak()),
      plateau_(peak_ / (1 + kernel.definition().ripple.value_or(0))),
      ripple_(plateau_ * std::max(kernel.definition().ripple.value_or(0), least_ripple)) {}

double Tolerance::flattened(double tap) const {
    const double near = std::min(flat_ripples * ripple_, most_error / 2 * plateau_);
    return std::abs(tap - level_near(tap)) <= near ? level_near(tap) : tap;
}

std::optional<double> Tolerance::error_of(const Separable& low, const Separable& exact,
                                          const Resampler& across, const Resampler& down) const {
    const std::optional<double> in_rows = error_in_rows(low, exact, across, down);
    const bool round =
        exact.half_width() == exact.half_height() && across.ratio().value() == down.ratio().value();
    if (!in_rows || round || down.taps() == 1) return in_rows;
    // NOLINTNEXTLINE(readability-suspicious-call-argument)
    const auto in_columns =
        error_in_rows({low.down, low.across}, {exact.down, exact.across}, down, across);
    return in_columns ? std::max(in_rows, in_columns) : std::nullopt;
}

/// Examines every pixel of about one row for each low-rate row. Errors follow the kernel's round
/// edge, so some row meets each near its worst.
std::optional<double> Tolerance::error_in_rows(const Separable& low, const Separable& exact,
                                               const Resampler& across,
                                               const Resampler& down) const {
    const bool resampled = across.taps() > 1 || down.taps() > 1;
    const double share = resampled ? resampled_share : full_rate_share;
    const double off_flat = share * 2 * ripple_;
    const double off_exact = std::min(off_flat, share * most_error * plateau_);
    const double flat = flat_ripples * ripple_;

    const int width = reach(across, low.half_width(), exact.half_width());
    const int height = reach(down, low.half_height(), exact.half_height());
    std::vector<Separable> responses;
    for (int quarter = 0; quarter < (resampled ? positions : 1); ++quarter) {
        responses.push_back({across.responses(low.across, position(across, quarter), width),
                             down.responses(low.down, position(down, quarter), height)});
    }

    double worst = 0;
    for (int j = 0; j < height; j += static_cast<int>(down.ratio().value())) {
        Line wanted = j <= exact.half_height() ? exact.row(j) : Line{};
        wanted.resize(width);
        for (const Separable& response : responses) {
            const Line got = response.row(j);
            for (int i = 0; i < width; ++i) {
                const double level = level_near(wanted[i]);
                const bool is_flat = std::abs(wanted[i] - level) <= flat;
                if (is_flat && std::abs(got[i] - level) > off_flat) return std::nullopt;
                const double error = std::abs(got[i] - wanted[i]);
                if (!(error <= off_exact)) return std::nullopt;
                worst = std::max(worst, error);
            }
        }
    }
    return worst / peak_;
}

}  // namespace phasorblur::detail
