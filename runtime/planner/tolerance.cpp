#include "planner/tolerance.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace phasorblur::detail {
namespace {

constexpr double least_ripple = 1e-4;
/// The largest error, relative to the plateau. A coarse kernel's ripple would otherwise allow
/// errors that are visible when the plan changes with the radius.
constexpr double most_invisible = 0.01;
/// Low-rate samples over which the step at the taps' end rings.
constexpr int cut_samples = 4;
/// A tap within this many ripples of its ideal level counts as flat. A kernel file's ripple is
/// rounded.
constexpr double flat_ripples = 1.02;

/// Leaves room for single-precision rounding.
constexpr double allowed_fraction = 0.99;

/// Only some of a point's positions, and some rows of its response, are examined, so the errors
/// seen are multiplied by a safety factor. The "[thorough]" test sweeps every built-in kernel to
/// check it.
constexpr int most_positions = 8;
constexpr int fewest_rows = 28;
constexpr double safety_when_resampled = 1.15;
constexpr double safety_when_coarse = 1.5;

/// Pixels from a point that its response, or the exact one, can reach.
int reach(const Resampler& resampler, int low_half, int exact_half) {
    const double low = (low_half + resampler.taps() - 1) * resampler.ratio().value();
    return std::max(static_cast<int>(low), exact_half) + 1;
}

}  // namespace

Tolerance::Tolerance(const Kernel& kernel, bool round)
    : round_(round),
      peak_(kernel.peak()),
      plateau_(peak_ / (1 + kernel.definition().ripple.value_or(0))),
      ripple_(plateau_ * std::max(kernel.definition().ripple.value_or(0), least_ripple)) {}

double Tolerance::most_error() const {
    return allowed_fraction * std::min(2 * ripple_, most_invisible * plateau_);
}

std::optional<double> Tolerance::error_of(const Separable& low, const Separable& exact,
                                          const Resampler& across, const Resampler& down,
                                          bool coarse) const {
    const bool resampled = across.taps() > 1 || down.taps() > 1;
    const double safety = coarse ? safety_when_coarse : resampled ? safety_when_resampled : 1;
    const std::optional<double> in_rows = error_in_rows(low, exact, across, down, safety);
    if (!in_rows || round_ || down.taps() == 1) return in_rows;
    const auto in_columns =
        error_in_rows({low.down, low.across}, {exact.down, exact.across}, down, across, safety);
    return in_columns ? std::max(in_rows, in_columns) : std::nullopt;
}

/// Examines every pixel of at least one row for each low-rate row. Errors follow the kernel's round
/// edge, so some row meets each near its worst.
std::optional<double> Tolerance::error_in_rows(const Separable& low, const Separable& exact,
                                               const Resampler& across, const Resampler& down,
                                               double safety) const {
    const int width = reach(across, low.half_width(), exact.half_width());
    const int height = reach(down, low.half_height(), exact.half_height());
    int stride = std::clamp(height / fewest_rows, 1, static_cast<int>(down.ratio().value()));
    // Errors repeat with the resampler's phases, so rows in step with those could miss them all.
    while (std::gcd(stride, down.ratio().pixels) > 1) --stride;
    const auto rows = static_cast<int>(ceil_divide(height, stride));
    const int positions =
        std::min(most_positions, std::max(across.ratio().pixels, down.ratio().pixels));
    Vector<Separable> responses;
    responses.reserve(positions);
    for (int i = 0; i < positions; ++i) {
        responses.push_back({across.responses(low.across, across.pixel_at(i, positions), width, 1),
                             down.responses(low.down, down.pixel_at(i, positions), rows, stride)});
    }

    // The exact taps end in a step of up to a ripple, which a lower rate can only smooth.
    const auto cut = [](int half, const Resampler& resampler) {
        return resampler.taps() == 1 ? HUGE_VAL : half - cut_samples * resampler.ratio().value();
    };
    const double cut_column = cut(exact.half_width(), across);
    const double cut_row = cut(exact.half_height(), down);
    const double most_at_cut =
        std::min(allowed_fraction * 2 * ripple_, most_error() + 1.5 * ripple_);

    double worst = 0;
    for (int row = 0; row < rows; ++row) {
        Line wanted = row * stride <= exact.half_height() ? exact.row(row * stride) : Line{};
        wanted.resize(width);
        Line over(width);
        Line under(width);
        for (const Separable& response : responses) {
            const Line got = response.row(row);
            if (!std::isfinite(got[0])) return std::nullopt;
            for (int i = 0; i < width; ++i) {
                over[i] = std::max(over[i], safety * (got[i] - wanted[i]));
                under[i] = std::max(under[i], safety * (wanted[i] - got[i]));
            }
        }
        for (int i = 0; i < width; ++i) {
            const double ripple = wanted[i] - level_near(wanted[i]);
            const bool flat = std::abs(ripple) <= flat_ripples * ripple_;
            if (flat &&
                std::max(over[i] + ripple, under[i] - ripple) > allowed_fraction * 2 * ripple_)
                return std::nullopt;
            const bool at_cut = i > cut_column || row * stride > cut_row;
            const double error = std::max(over[i], under[i]);
            if (error > (at_cut ? most_at_cut : most_error())) return std::nullopt;
            worst = std::max(worst, error);
        }
    }
    return worst / peak_;
}

}  // namespace phasorblur::detail
