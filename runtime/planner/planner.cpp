#include "planner/planner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>

#include "checks.hpp"
#include "pipelines.hpp"
#include "planner/taps.hpp"
#include "planner/tolerance.hpp"

namespace phasorblur::detail {
namespace {

/// Shortest first. Longer windows allow a lower rate, and are needed for the flattest kernels.
constexpr std::array<Window, 4> windows = {
    {{4, 0.35, 7.4}, {6, 0.8, 6}, {6, 0.3, 12}, {8, 0.8, 8.5}}};

// ---- Ratios ----

/// Ratios climb a ladder, 1, 9/8, 10/8 … 2, 9/4, 10/4 …, whose small denominators keep tables
/// short.
constexpr int rungs_per_octave = 8;
/// At a ratio of 128 the low rate costs nothing any more.
constexpr int top_rung = 7 * rungs_per_octave;

Ratio ratio_at(int rung) {
    const int pixels = (rungs_per_octave + rung % rungs_per_octave) << (rung / rungs_per_octave);
    const int common = std::gcd(pixels, rungs_per_octave);
    return {pixels / common, rungs_per_octave / common};
}

int highest_rung_within(double ratio) {
    int rung = 0;
    while (rung < top_rung && ratio_at(rung + 1).value() <= ratio) ++rung;
    return rung;
}

// ---- The cost model, in multiply-adds ----

double passes_cost(int terms, int half_width, int half_height) {
    constexpr int store = 3;  // adding to a row of sums
    const int columns = half_width + 1;
    const int rows = half_height + 1;
    const int used = std::min({terms, columns, rows});
    const auto sweeps = static_cast<int>(ceil_divide(used, most_terms));
    return (used + 2 * sweeps) * columns + used * (rows - used) +
           2 * store * (used + sweeps * (rows - used));
}

double resampling_cost(double across, double down, int taps) {
    constexpr int block = 16;    // outputs that share their inputs in a horizontal resampler
    constexpr int traffic = 24;  // the extra trips through the cache
    const double vertical = 2 * (taps + band_rows / down);
    const double horizontal = (block + taps) + (block / across + taps);
    return vertical + (horizontal + traffic) / down;
}

// ---- The search ----

/// The low-rate taps ring a little past the kernel's own end.
int low_half(const Kernel& kernel, double radius, double ratio) {
    return half_of(kernel, radius / ratio) + (ratio > 1 ? 2 : 0);
}

/// A window, and the rung of the ratio along the kernel's longer direction.
struct Candidate {
    Window window;
    int rung;
};

/// One direction of a candidate. The kernel is smooth at the low rate, so the fit and its error are
/// worked out on a model with at most four pixels to a sample, at the same cost for any radius.
struct Direction {
    static constexpr int most_pixels = 4;

    Direction(const Kernel& kernel, double radius, Ratio real_ratio, Window window)
        : ratio(real_ratio),
          model(ratio.value() > most_pixels ? Ratio{most_pixels, 1} : ratio, window),
          grid{radius, ratio.value() / model.ratio().value()},
          half(low_half(kernel, radius, ratio.value())) {}

    Ratio ratio;
    Resampler model;
    Grid grid;
    int half;  // of the low-rate taps
};

class Search {
public:
    Search(const Kernel& kernel, const Options& options)
        : kernel_(kernel),
          tolerance_(kernel),
          radius_x_(options.radius * options.aspect),
          radius_y_(options.radius),
          longer_(std::max(radius_x_, radius_y_)) {}

    /// Every phasor, at full rate.
    [[nodiscard]] Recipe exact() const {
        return {copy(), copy(), sample(kernel_, {radius_x_}, {radius_y_})};
    }

    [[nodiscard]] Recipe cheapest() const {
        // The kernel's section is cheap to judge, and holds its sharpest edge, so it picks the
        // window and the rate. The whole kernel then has the last word.
        Candidate best{windows[0], 0};
        for (const Window& window : windows) {
            if (kernel_.non_negative() && !window.non_negative()) continue;
            if (const auto better = improve(best, window)) best = *better;
        }
        const double full_rate = cost({best.window, 0});
        for (; best.rung >= lowest_rung() && cost(best) < full_rate; --best.rung) {
            if (auto recipe = verify(best)) return std::move(*recipe);
        }
        if (half_of(kernel_, longer_) > longest_half) return exact();
        auto pruned = verify({best.window, 0});
        return pruned ? std::move(*pruned) : exact();
    }

private:
    /// Low-rate taps outside these lengths are not worth a look.
    static constexpr double shortest_half = 3;
    static constexpr double longest_half = 160;

    static Resampler copy() { return {Ratio{}, windows[0]}; }

    [[nodiscard]] int lowest_rung() const {
        return std::max(1, highest_rung_within(half_of(kernel_, longer_) / longest_half));
    }

    /// The shorter direction keeps at least as many samples to its radius as the longer.
    [[nodiscard]] Ratio ratio_for(double radius, int rung) const {
        return ratio_at(highest_rung_within(ratio_at(rung).value() * (radius / longer_)));
    }

    [[nodiscard]] double cost(Candidate candidate) const {
        const double across = ratio_for(radius_x_, candidate.rung).value();
        const double down = ratio_for(radius_y_, candidate.rung).value();
        const int terms = 2 * static_cast<int>(kernel_.definition().components.size());
        const double passes = passes_cost(terms, low_half(kernel_, radius_x_, across),
                                          low_half(kernel_, radius_y_, down));
        if (candidate.rung == 0) return passes;
        return passes / (across * down) + resampling_cost(across, down, candidate.window.taps);
    }

    /// The highest ratio at which this window's section holds, if that costs less than `best`.
    [[nodiscard]] std::optional<Candidate> improve(Candidate best, Window window) const {
        const int highest = highest_rung_within(half_of(kernel_, longer_) / shortest_half);
        const double to_beat = cost(best);
        int least = std::max(lowest_rung(), best.rung);
        while (least <= highest && cost({window, least}) >= to_beat) ++least;
        // A rival must first show that it can win at all; most cannot.
        if (best.rung > 0 && (least > highest || !section_holds({window, least})))
            return std::nullopt;

        int holds = best.rung > 0 ? least : least - 1;
        for (int fails = highest + 1; fails - holds > 1;) {
            const int middle = (holds + fails + 1) / 2;
            (section_holds({window, middle}) ? holds : fails) = middle;
        }
        if (holds < least) return std::nullopt;
        return Candidate{window, holds};
    }

    [[nodiscard]] bool section_holds(Candidate candidate) const {
        const Direction across(kernel_, longer_, ratio_at(candidate.rung), candidate.window);
        const Separable exact = sample_section(kernel_, across.grid);
        Separable low{across.model.fit(exact.across, across.half), exact.down};
        if (kernel_.non_negative()) lift(low);
        return tolerance_.error_of(low, exact, across.model, copy()).has_value();
    }

    /// The candidate with as few terms as keep the tolerance, if it can be kept.
    [[nodiscard]] std::optional<Recipe> verify(Candidate candidate) const {
        const Window window = candidate.window;
        const Direction across(kernel_, radius_x_, ratio_for(radius_x_, candidate.rung), window);
        const Direction down(kernel_, radius_y_, ratio_for(radius_y_, candidate.rung), window);
        const Separable exact = sample(kernel_, across.grid, down.grid);
        const auto error_of = [&](Separable taps) {
            taps.scale(exact.sum() / taps.sum());
            return tolerance_.error_of(taps, exact, across.model, down.model);
        };

        Separable low{across.model.fit(exact.across, across.half),
                      down.model.fit(exact.down, down.half)};
        order_by_significance(low);
        if (kernel_.non_negative() && candidate.rung > 0) lift(low);
        std::optional<double> error = error_of(low);
        if (!error) return std::nullopt;
        while (low.terms() > 1 && !kernel_.non_negative()) {
            Separable fewer = low;
            fewer.drop_last_term();
            const std::optional<double> larger = error_of(fewer);
            if (!larger) break;
            low = std::move(fewer);
            error = larger;
        }
        return Recipe{{across.ratio, window}, {down.ratio, window}, std::move(low), *error};
    }

    /// Adds the constant that leaves no tap negative. Between windows with no negative lobe, the
    /// whole response then has none, however bright the light.
    static void lift(Separable& taps) {
        double lowest = 0;
        for (int j = 0; j <= taps.half_height(); ++j) {
            const Line row = taps.row(j);
            lowest = std::min(lowest, *std::min_element(row.begin(), row.end()));
        }
        if (lowest == 0) return;
        taps.across.emplace_back(taps.half_width() + 1, -lowest);
        taps.down.emplace_back(taps.half_height() + 1, 1.0);
    }

    const Kernel& kernel_;
    Tolerance tolerance_;
    double radius_x_;
    double radius_y_;
    double longer_;
};

}  // namespace

double Recipe::cost() const {
    const double passes = passes_cost(taps.terms(), taps.half_width(), taps.half_height());
    if (!multirate()) return passes;
    const double x = across.ratio().value();
    const double y = down.ratio().value();
    return passes / (x * y) + resampling_cost(x, y, std::max(across.taps(), down.taps()));
}

Recipe choose_recipe(const Kernel& kernel, const Options& options) {
    if (half_of(kernel, options.radius * std::max(1.0, options.aspect)) == 0) {
        return {{Ratio{}, windows[0]}, {Ratio{}, windows[0]}, {{Line{1}}, {Line{1}}}};
    }
    const Search search(kernel, options);
    Recipe recipe = options.exact ? search.exact() : search.cheapest();
    const double sum = recipe.taps.sum();
    if (!(std::abs(sum) > 1e-6 * kernel.peak())) {
        throw Error(Error::Code::invalid_kernel,
                    "the kernel's taps sum to zero at radius " + to_text(options.radius));
    }
    recipe.taps.scale(1 / sum);
    return recipe;
}

}  // namespace phasorblur::detail
