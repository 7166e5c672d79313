#include "planner/planner.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "base/checks.hpp"
#include "planner/low_rate.hpp"

namespace phasorblur::detail {
namespace {

Fit fit_at_full_rate(const Request& request) {
    return Fit::of(request.kernel, {request.radius_x}, {request.radius_y}).value();
}

/// Every phasor, at full rate.
Recipe exact_recipe(const Request& request) {
    return fit_at_full_rate(request).recipe_for(phasor_method);
}

/// Keeps the cheapest of the methods' proposals.
class Auction {
public:
    explicit Auction(const Request& request) : request_(request) {}

    void offer(const Fit& fit) {
        for (const Method* method : methods) {
            if (!request_.allows(*method)) continue;
            std::optional<Recipe> rival = method->propose(fit);
            if (rival && (!best_ || price_of(*rival) < price_of(*best_))) best_ = std::move(rival);
        }
    }

    [[nodiscard]] double best_price_or(double price) const {
        return best_ ? price_of(*best_) : price;
    }
    Recipe close() { return best_ ? std::move(*best_) : exact_recipe(request_); }

private:
    [[nodiscard]] double price_of(const Recipe& recipe) const {
        // More memory is not worth a gain that nobody would notice.
        const double handicap = recipe.method->frugal ? 1 : 1.02;
        return handicap * cost_of(recipe) * request_.prices[kind_of(recipe)];
    }

    const Request& request_;
    std::optional<Recipe> best_;
};

/// Fitting takes time, so each rate is tried only if it could beat the best so far.
Recipe cheapest_recipe(const Request& request) {
    const int half = half_of(request.kernel, request.longer_radius());
    const double at_full_rate = request
                                    .estimate(half_of(request.kernel, request.radius_x),
                                              half_of(request.kernel, request.radius_y))
                                    .price;
    Auction auction(request);
    const double to_beat = at_full_rate / request.prices[Prices::low_rate];
    if (const std::optional<Fit> low = fit_at_low_rate(request, to_beat)) auction.offer(*low);

    // Simplifying the taps seldom saves half.
    if (half <= longest_half && at_full_rate / 2 < auction.best_price_or(at_full_rate))
        auction.offer(fit_at_full_rate(request));
    return auction.close();
}

}  // namespace

double cost_of(const Recipe& recipe) {
    const double passes = recipe.method->cost(recipe.taps);
    if (!recipe.multirate()) return passes;
    return cost_at_low_rate(passes, recipe.across.ratio().value(), recipe.down.ratio().value(),
                            std::max(recipe.across.taps(), recipe.down.taps()));
}

Recipe choose_recipe(const Request& request) {
    if (half_of(request.kernel, request.longer_radius()) == 0) {
        const Resampler copy({}, {});
        return {&phasor_method, copy, copy, {{Line{1}}, {Line{1}}}, 0};
    }
    Recipe recipe = request.exact ? exact_recipe(request) : cheapest_recipe(request);
    const double sum = recipe.taps.sum();
    if (!(std::abs(sum) > 1e-6 * request.kernel.peak())) {
        throw Error(Error::Code::invalid_kernel,
                    "the kernel's taps sum to zero at radius " + to_text(request.radius_y));
    }
    recipe.taps.scale(1 / sum);
    return recipe;
}

}  // namespace phasorblur::detail
