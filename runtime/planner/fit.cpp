#include "planner/fit.hpp"

#include <algorithm>
#include <utility>

namespace phasorblur::detail {
namespace {

constexpr int most_model_pixels = 4;

/// Adds the constant that makes every tap non-negative. If the resamplers' windows have no negative
/// lobes either, the response is never negative, however bright the light.
void lift(Separable& taps) {
    double lowest = 0;
    for (int j = 0; j <= taps.half_height(); ++j) {
        const Line row = taps.row(j);
        lowest = std::min(lowest, *std::min_element(row.begin(), row.end()));
    }
    if (lowest == 0) return;
    taps.across.emplace_back(taps.half_width() + 1, -lowest);
    taps.down.emplace_back(taps.half_height() + 1, 1.0);
}

}  // namespace

int half_of(const Kernel& kernel, Sampling sampling) {
    // Low-rate taps ring a little past the kernel's own end, unless they may not be negative.
    const double ratio = sampling.ratio.value();
    return half_of(kernel, sampling.radius / ratio) + (ratio > 1 && !kernel.non_negative() ? 2 : 0);
}

Fit::Direction::Direction(const Kernel& kernel, Sampling real)
    : sampling(real),
      model(real.ratio.value() > most_model_pixels ? Ratio{most_model_pixels, 1} : real.ratio,
            real.window),
      margin(kernel.non_negative() && real.ratio.pixels > 1 ? 3 * real.window.taps : 0),
      grid{real.radius, real.ratio.value() / model.ratio().value(),
           static_cast<int>(margin * model.ratio().value())},
      half(half_of(kernel, real)) {}

Vector<Line> Fit::Direction::fit(Vector<Line>& lines) const {
    if (model.taps() == 1) return lines;
    Vector<Line> low = model.fit(lines, half + margin);
    for (Line& line : low) line.resize(half + 1);
    for (Line& line : lines) line.resize(line.size() - grid.beyond);
    return low;
}

Fit::Fit(const Kernel& kernel, Direction across, Direction down, Separable exact)
    : kernel_(&kernel),
      tolerance_(kernel, across.sampling.radius == down.sampling.radius),
      across_(std::move(across)),
      down_(std::move(down)),
      exact_(std::move(exact)),
      taps_{across_.fit(exact_.across), down_.fit(exact_.down)} {
    if (!multirate()) return;
    if (kernel.non_negative()) lift(taps_);
    error_ = error_of(taps_);
}

std::optional<Fit> Fit::of(const Kernel& kernel, Sampling across, Sampling down) {
    const Direction x(kernel, across);
    const Direction y = across.radius == down.radius ? x : Direction(kernel, down);
    Fit fit(kernel, x, y, sample(kernel, x.grid, y.grid));
    if (!fit.error_) return std::nullopt;
    return fit;
}

bool Fit::section_holds(const Kernel& kernel, Sampling across) {
    const Direction x(kernel, across);
    return Fit(kernel, x, {kernel, {0}}, sample_section(kernel, x.grid)).error_.has_value();
}

bool Fit::multirate() const {
    return across_.model.taps() > 1 || down_.model.taps() > 1;
}

Recipe Fit::recipe_for(const Method& method) const {
    const auto real = [](const Direction& direction) {
        const Sampling& sampling = direction.sampling;
        return direction.grid.step > 1 ? Resampler(sampling.ratio, sampling.window)
                                       : direction.model;
    };
    return {&method, real(across_), real(down_), taps_, error_.value_or(0)};
}

std::optional<double> Fit::error_of(Separable taps) const {
    taps.scale(exact_.sum() / taps.sum());
    const bool coarse = across_.grid.step > 1 || down_.grid.step > 1;
    return tolerance_.error_of(taps, exact_, across_.model, down_.model, coarse);
}

double Fit::negligible_tap() const {
    // A low-rate tap stands for this many of the image's, and resampling has used up most of the
    // tolerance.
    return tolerance_.most_error() * across_.model.ratio().value() * down_.model.ratio().value() /
           (multirate() ? 2 : 0.5);
}

}  // namespace phasorblur::detail
