// Finds the fastest choices at each of a few radii, by timing each candidate against the best so
// far.
#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "base/checks.hpp"
#include "machine/instruction_sets.hpp"
#include "machine/tuning_table.hpp"
#include "planner/planner.hpp"

namespace phasorblur {
namespace {

using detail::Choices;
using detail::Prices;

/// Denser where the planner's choices change.
constexpr std::array tuned_radii = {2, 4, 8, 12, 16, 20, 24, 32, 64, 128};
constexpr std::array band_heights = {4, 8, 16, 32};
constexpr std::array strip_sizes = {128, 256, 512, 1024, 2048, 4096};

/// The ratios of a rival's times to the incumbent's. Each pair of times is measured back to back.
class Duel {
public:
    static constexpr int least_rounds = 5;
    static constexpr int most_rounds = 60;
    /// A rival that is always this much slower loses early, and one must be this fast to win.
    static constexpr double losing_ratio = 1.15;
    static constexpr double winning_ratio = 0.98;

    void add(double ratio) {
        ratios_.insert(std::upper_bound(ratios_.begin(), ratios_.end(), ratio), ratio);
    }
    [[nodiscard]] int rounds() const { return static_cast<int>(ratios_.size()); }
    [[nodiscard]] bool lopsided() const { return rounds() >= 3 && ratios_.front() > losing_ratio; }
    /// Whether there are enough rounds to trust median().
    [[nodiscard]] bool settled() const { return rounds() >= least_rounds || lopsided(); }
    [[nodiscard]] double median() const { return ratios_[ratios_.size() / 2]; }

    /// The rival must be fast enough, and win a sign test by two standard deviations.
    [[nodiscard]] bool rival_wins() const {
        const auto wins = std::lower_bound(ratios_.begin(), ratios_.end(), 1.0) - ratios_.begin();
        return settled() && median() < winning_ratio &&
               wins >= rounds() / 2.0 + std::sqrt(rounds());
    }

private:
    std::vector<double> ratios_;  // sorted
};

class Tuner {
public:
    Tuner(double seconds, const std::function<void(double)>& progress)
        : budget_(seconds), progress_(progress) {
        // Make the image as tall as the budget allows, with a few rounds for every duel.
        constexpr double runs = 1200;
        constexpr int fewest_rows = 32;
        constexpr int most_rows = 1080;
        resize(fewest_rows);
        const Plan probe = plan_for(16, {detail::pipelines_for({}), 16});
        const double row_seconds = std::min(time(probe), time(probe)) / fewest_rows;
        resize(static_cast<int>(
            std::clamp<double>(budget_ / runs / row_seconds, fewest_rows, most_rows)));
    }

    /// Returns the file.
    std::string run() {
        std::vector<detail::TuningRow> rows;
        rows.reserve(tuned_radii.size());
        for (const int radius : tuned_radii) rows.push_back({radius, best_at(radius)});
        return detail::format_tuning(rows) +
               (cut_short_ ? "# The budget ran out, so some of these are unmeasured defaults.\n"
                           : "");
    }

private:
    static constexpr int width = 3840;

    Choices best_at(int radius) {
        Choices best(detail::pipelines_for({}), radius);
        const auto challenge = [&](const Choices& rival, bool differs) {
            if (differs && duel(radius, best, rival).rival_wins()) best = rival;
            --duels_left_;
        };
        for (const std::string& isa : isas_) {
            const Choices rival(detail::pipelines_for(isa), radius);
            challenge(rival, isa != isas_.front());
        }
        best.prices = prices_at(radius, best);
        for (const int rows : band_heights) {
            Choices rival = best;
            rival.band_rows = rows;
            challenge(rival, rows != best.band_rows);
        }
        for (const int kib : strip_sizes) {
            Choices rival = best;
            rival.strip_kib = kib;
            challenge(rival, kib != best.strip_kib);
        }
        return best;
    }

    /// Prices at which the cost model agrees with the clock. Unlike a fixed choice of method, they
    /// carry over to other kernels and to the radii nearby.
    Prices prices_at(int radius, const Choices& incumbent) {
        constexpr double hopeless = 3;
        const auto recipe_for = [&](const Choices& choices) {
            return choose_recipe(request_for(kernel_, {}, radius, choices));
        };
        const detail::Recipe usual = recipe_for(incumbent);
        Prices prices = incumbent.prices;
        for (int kind = 0; kind < Prices::kinds; ++kind) {
            Choices rival = incumbent;
            rival.prices = Prices(detail::most_price);
            rival.prices[kind] = detail::least_price;
            const detail::Recipe recipe = recipe_for(rival);
            const double expected = cost_of(recipe) / cost_of(usual);
            if (kind_of(recipe) == kind && kind_of(usual) != kind && expected < hopeless) {
                if (const Duel result = duel(radius, incumbent, rival); result.settled()) {
                    // Rounded up, so that a tie stays with the incumbent.
                    const double price = std::ceil(prices[kind] * result.median() / expected);
                    prices[kind] = static_cast<int>(
                        std::clamp<double>(price, detail::least_price, detail::most_price));
                }
            }
            --duels_left_;
        }
        return prices;
    }

    Duel duel(int radius, const Choices& incumbent, const Choices& rival) {
        Duel result;
        cut_short_ = elapsed() >= budget_;
        if (cut_short_) return result;
        const double end = elapsed() + (budget_ - elapsed()) / duels_left_;
        const std::array plans = {plan_for(radius, incumbent), plan_for(radius, rival)};
        while (elapsed() < (result.settled() ? end : budget_) && !result.lopsided() &&
               result.rounds() < Duel::most_rounds) {
            std::array<double, 2> seconds{};
            const int first = result.rounds() % 2;
            for (const int who : {first, 1 - first}) seconds[who] = time(plans[who]);
            result.add(seconds[1] / seconds[0]);
            if (progress_) progress_(std::min(1.0, elapsed() / budget_));
        }
        return result;
    }

    void resize(int height) {
        height_ = height;
        input_.assign(std::size_t{width} * height, 0.5F);
        output_ = input_;
    }

    [[nodiscard]] Plan plan_for(int radius, const Choices& choices) const {
        Options options;
        options.radius = radius;
        options.tuning = Tuning::parse(detail::format_tuning({{radius, choices}}));
        return {kernel_, {width, height_}, options};
    }

    double time(const Plan& plan) {
        const double start = elapsed();
        plan.run(ConstView::interleaved(input_.data(), width, height_, 1, Sample::f32),
                 View::interleaved(output_.data(), width, height_, 1, Sample::f32));
        return std::max(elapsed() - start, 1e-9);
    }

    [[nodiscard]] double elapsed() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
    }

    const std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
    const double budget_;
    const std::function<void(double)>& progress_;
    const Kernel kernel_ = Kernel::disc();
    const std::vector<std::string> isas_ = instruction_sets();
    int duels_left_ =
        static_cast<int>(tuned_radii.size() *
                         (isas_.size() + Prices::kinds + band_heights.size() + strip_sizes.size()));
    bool cut_short_ = false;
    int height_ = 0;
    std::vector<float> input_;
    std::vector<float> output_;
};

}  // namespace

Tuning Tuning::measure(double seconds, const std::function<void(double)>& progress) {
    detail::check_range("the budget in seconds", seconds, 0, max_tuning_seconds);
    return parse(Tuner(seconds, progress).run());
}

}  // namespace phasorblur
