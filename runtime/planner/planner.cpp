#include "planner/planner.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <optional>

#include "checks.hpp"
#include "pipelines.hpp"
#include "planner/cost.hpp"
#include "planner/taps.hpp"
#include "planner/tolerance.hpp"

namespace phasorblur::detail {
namespace {

/// Shortest first. Longer windows allow a lower rate, and are needed for the flattest kernels.
using Windows = std::array<Window, 2>;
constexpr Windows any_windows = {{{4, 0.35, 7.4}, {8, 0.8, 8.5}}};
/// With no negative lobe: the sinc's first zero lies beyond the window's end.
constexpr Windows non_negative_windows = {{{4, 0.35, 7.4}, {6, 0.3, 12}}};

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
    if (ratio < 1) return 0;
    const int octave = std::ilogb(ratio);
    const auto step = static_cast<int>((std::ldexp(ratio, -octave) - 1) * rungs_per_octave);
    return std::min(octave * rungs_per_octave + step, top_rung);
}

// ---- The search ----

/// The low-rate taps ring a little past the kernel's own end, unless they may not be negative.
int low_half(const Kernel& kernel, double radius, double ratio) {
    return half_of(kernel, radius / ratio) + (ratio > 1 && !kernel.non_negative() ? 2 : 0);
}

/// A window, and the rung of the ratio along the kernel's longer direction.
struct Candidate {
    Window window;
    int rung;
};

constexpr Candidate full_rate{};

Resampler copy() {
    return {Ratio{}, Window{}};
}

/// One direction of a candidate. The kernel is smooth at the low rate, so the fit and its error are
/// worked out on a model with at most four pixels to a sample, at the same cost for any radius.
struct Direction {
    static constexpr int most_pixels = 4;

    Direction(const Kernel& kernel, double radius, Ratio real_ratio, Window window)
        : ratio(real_ratio),
          model(ratio.value() > most_pixels ? Ratio{most_pixels, 1} : ratio, window),
          margin(kernel.non_negative() && ratio.pixels > 1 ? 3 * window.taps : 0),
          grid{radius, ratio.value() / model.ratio().value(),
               static_cast<int>(margin * model.ratio().value())},
          half(low_half(kernel, radius, ratio.value())) {}

    /// The low-rate filters for lines sampled on the grid, which are left as the exact taps.
    Vector<Line> fit(Vector<Line>& lines) const {
        Vector<Line> low = model.fit(lines, half + margin);
        for (Line& line : low) line.resize(half + 1);
        for (Line& line : lines) line.resize(line.size() - grid.beyond);
        return low;
    }

    [[nodiscard]] bool coarse() const { return grid.step > 1; }

    Ratio ratio;
    Resampler model;
    // A fit to the step at the taps' end rings below 0. So a non-negative kernel is fitted this
    // many
    // samples further, and cut afterwards.
    int margin;
    Grid grid;
    int half;  // of the low-rate taps
};

class Search {
public:
    Search(const Kernel& kernel, const Options& options, double radius)
        : kernel_(kernel),
          tolerance_(kernel),
          radius_x_(radius * options.aspect),
          radius_y_(radius),
          longer_(std::max(radius_x_, radius_y_)),
          half_(half_of(kernel, longer_)),
          has_boxes_(options.device == "cpu") {}

    /// Every phasor, at full rate.
    [[nodiscard]] Recipe exact() const {
        return {copy(), copy(), sample(kernel_, {radius_x_}, {radius_y_})};
    }

    [[nodiscard]] Recipe cheapest(Prices prices) const {
        std::optional<Recipe> best = has_boxes_ ? boxes() : std::nullopt;
        const auto price = [&](const Recipe& recipe) {
            return recipe.cost() * (prices.*Prices::of(recipe));
        };
        const double every_term = cost(full_rate) * prices.phasors;
        const auto to_beat = [&] { return best ? price(*best) : every_term; };
        const auto consider = [&](std::optional<Recipe> rival) {
            if (rival && (!best || price(*rival) < price(*best))) best = std::move(rival);
        };

        consider(multirate(to_beat() / prices.low_rate));
        // Dropping terms seldom saves half.
        if (half_ <= longest_half && every_term / 2 < to_beat()) consider(verify(full_rate));
        return best ? std::move(*best) : exact();
    }

private:
    /// Taps outside these lengths are not worth a look at the passes' rate.
    static constexpr double shortest_half = 10;
    static constexpr double longest_half = 160;

    /// The kernel at full rate, with the ripple taken out of its flat parts.
    [[nodiscard]] std::optional<Recipe> boxes() const {
        if (half_ >= most_boxes) return std::nullopt;
        const Separable exact = sample(kernel_, {radius_x_}, {radius_y_});
        Vector<Line> rows;
        for (int j = 0; j <= exact.half_height(); ++j) {
            for (double& tap : rows.emplace_back(exact.row(j))) tap = tolerance_.flattened(tap);
        }
        Separable taps = from_rows(std::move(rows));
        const std::optional<double> error = error_of(taps, exact, copy(), copy(), false);
        if (!error) return std::nullopt;
        return Recipe{copy(), copy(), std::move(taps), Method::boxes, *error};
    }

    /// The kernel's section is cheap to judge, and holds its sharpest edge, so it picks the window
    /// and the rate. The whole kernel then has the last word.
    [[nodiscard]] std::optional<Recipe> multirate(double to_beat) const {
        std::optional<Candidate> best;
        for (const Window& window : kernel_.non_negative() ? non_negative_windows : any_windows) {
            // A lower rate is always cheaper, so the rungs that could win are those from here up.
            const double bar = best ? cost(*best) : to_beat;
            Range rungs{best ? best->rung : lowest_rung(),
                        highest_rung_within(half_ / shortest_half) + 1};
            while (rungs.size() > 0 && cost({window, static_cast<int>(rungs.begin)}) >= bar)
                ++rungs.begin;
            // Against a good plan the first rung usually fails, and the largest kernels hold at the
            // top.
            const bool doubtful = best || half_ < most_boxes;
            const Index first_try = doubtful               ? rungs.begin
                                    : rungs.end > top_rung ? top_rung
                                                           : (rungs.begin + rungs.end) / 2;
            if (const auto rung = highest_that_holds(window, rungs, first_try))
                best = {window, *rung};
        }
        for (; best && best->rung >= lowest_rung() && cost(*best) < to_beat; --best->rung) {
            if (auto recipe = verify(*best)) return recipe;
        }
        return std::nullopt;
    }

    [[nodiscard]] int lowest_rung() const {
        return std::max(1, highest_rung_within(half_ / longest_half));
    }

    /// The shorter direction keeps at least as many samples to its radius as the longer.
    [[nodiscard]] Ratio ratio_for(double radius, int rung) const {
        return ratio_at(highest_rung_within(ratio_at(rung).value() * (radius / longer_)));
    }

    [[nodiscard]] double cost(Candidate candidate) const {
        const double across = ratio_for(radius_x_, candidate.rung).value();
        const double down = ratio_for(radius_y_, candidate.rung).value();
        const int terms = 2 * static_cast<int>(kernel_.definition().components.size());
        const double passes = phasor_cost(terms, low_half(kernel_, radius_x_, across),
                                          low_half(kernel_, radius_y_, down));
        if (candidate.rung == 0) return passes;
        return passes / (across * down) + resampling_cost(across, down, candidate.window.taps);
    }

    /// By bisection, starting at `rung`.
    [[nodiscard]] std::optional<int> highest_that_holds(Window window, Range rungs,
                                                        Index rung) const {
        std::optional<int> highest;
        for (; rungs.size() > 0; rung = (rungs.begin + rungs.end) / 2) {
            if (section_holds({window, static_cast<int>(rung)})) {
                highest = rung;
                rungs.begin = rung + 1;
            } else {
                rungs.end = rung;
            }
        }
        return highest;
    }

    /// After scaling the taps to pass as much light as the exact ones.
    [[nodiscard]] std::optional<double> error_of(Separable taps, const Separable& exact,
                                                 const Resampler& across, const Resampler& down,
                                                 bool coarse) const {
        taps.scale(exact.sum() / taps.sum());
        return tolerance_.error_of(taps, exact, across, down, coarse);
    }

    [[nodiscard]] bool section_holds(Candidate candidate) const {
        const Direction across(kernel_, longer_, ratio_at(candidate.rung), candidate.window);
        Separable exact = sample_section(kernel_, across.grid);
        Separable low{across.fit(exact.across), exact.down};
        if (kernel_.non_negative()) lift(low);
        return error_of(low, exact, across.model, copy(), across.coarse()).has_value();
    }

    /// The candidate with as few terms as keep the tolerance, if it can be kept.
    [[nodiscard]] std::optional<Recipe> verify(Candidate candidate) const {
        const Window window = candidate.window;
        const Direction across(kernel_, radius_x_, ratio_for(radius_x_, candidate.rung), window);
        const Direction down =
            radius_x_ == radius_y_
                ? across
                : Direction(kernel_, radius_y_, ratio_for(radius_y_, candidate.rung), window);
        Separable exact = sample(kernel_, across.grid, down.grid);

        Separable low{across.fit(exact.across), down.fit(exact.down)};
        order_by_significance(low);
        const bool coarse = across.coarse() || down.coarse();
        if (kernel_.non_negative() && candidate.rung > 0) lift(low);
        std::optional<double> error = error_of(low, exact, across.model, down.model, coarse);
        if (!error) return std::nullopt;
        // A low-rate tap stands for this many of the image's, and resampling has used up most of
        // the tolerance.
        const double droppable = tolerance_.most_error() * across.model.ratio().value() *
                                 down.model.ratio().value() / (candidate.rung > 0 ? 2 : 0.5);
        while (low.terms() > 1 && !kernel_.non_negative() && low.peak_of_last_term() < droppable) {
            Separable fewer = low;
            fewer.drop_last_term();
            const std::optional<double> larger =
                error_of(fewer, exact, across.model, down.model, coarse);
            if (!larger) break;
            low = std::move(fewer);
            error = larger;
        }
        return Recipe{
            {across.ratio, window}, {down.ratio, window}, std::move(low), Method::phasors, *error};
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
    int half_;  // along the longer direction
    bool has_boxes_;
};

}  // namespace

double Recipe::cost() const {
    if (method == Method::boxes) return box_cost(taps);
    const double passes = phasor_cost(taps.terms(), taps.half_width(), taps.half_height());
    if (!multirate()) return passes;
    const double x = across.ratio().value();
    const double y = down.ratio().value();
    return passes / (x * y) + resampling_cost(x, y, std::max(across.taps(), down.taps()));
}

int Prices::*Prices::of(const Recipe& recipe) {
    if (recipe.multirate()) return &Prices::low_rate;
    return recipe.method == Method::boxes ? &Prices::boxes : &Prices::phasors;
}

Recipe choose_recipe(const Kernel& kernel, const Options& options, double radius, Prices prices) {
    if (half_of(kernel, radius * std::max(1.0, options.aspect)) == 0) {
        return {copy(), copy(), {{Line{1}}, {Line{1}}}};
    }
    const Search search(kernel, options, radius);
    Recipe recipe = options.exact ? search.exact() : search.cheapest(prices);
    const double sum = recipe.taps.sum();
    if (!(std::abs(sum) > 1e-6 * kernel.peak())) {
        throw Error(Error::Code::invalid_kernel,
                    "the kernel's taps sum to zero at radius " + to_text(radius));
    }
    recipe.taps.scale(1 / sum);
    return recipe;
}

}  // namespace phasorblur::detail
