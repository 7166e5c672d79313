#include "planner/planner.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "base/checks.hpp"
#include "planner/low_rate.hpp"
#include "planner/shapes.hpp"

namespace phasorblur::detail {
namespace {

Fit fit_at_full_rate(const Request& request) {
    return Fit::of(request.kernel, {request.radius_x}, {request.radius_y}).value();
}

/// Every phasor, at full rate.
Recipe exact_recipe(const Request& request) {
    return fit_at_full_rate(request).recipe_for(phasor_method);
}

/// The cheapest of the methods' proposals for one rate. The phasor passes take any taps.
Recipe cheapest_for(const Fit& fit, const Request& request) {
    const auto price_of = [&](const Recipe& recipe) {
        // More memory is not worth a gain that nobody would notice.
        const double handicap = recipe.method->frugal ? 1 : 1.02;
        return handicap * cost_of(recipe) * request.prices[recipe.method->kind];
    };
    std::optional<Recipe> best;
    for (const Method* method : methods) {
        if (!request.allows(*method) || method->cost(fit.outline()) == HUGE_VAL) continue;
        Recipe rival = fit.recipe_for(*method);
        if (method->simplify != nullptr) method->simplify(fit, rival);
        if (!best || price_of(rival) < price_of(*best)) best = std::move(rival);
    }
    return best ? std::move(*best) : fit.recipe_for(phasor_method);
}

/// Fitting takes time, so each rate is tried only if it could beat the best so far.
Recipe cheapest_recipe(const Request& request) {
    const int half = half_of(request.kernel, request.longer_radius());
    const double at_full_rate = request
                                    .estimate(half_of(request.kernel, request.radius_x),
                                              half_of(request.kernel, request.radius_y))
                                    .price;
    const auto price_of = [&](const Recipe& recipe) {
        return cost_of(recipe) * request.prices[kind_of(recipe)];
    };
    const std::optional<Fit> fit =
        fit_at_low_rate(request, at_full_rate / request.prices[Prices::low_rate]);
    if (!fit && half > longest_half) return exact_recipe(request);
    if (!fit) return cheapest_for(fit_at_full_rate(request), request);

    Recipe low = cheapest_for(*fit, request);
    // Simplifying the taps seldom saves half.
    if (half > longest_half || at_full_rate / 2 >= price_of(low)) return low;
    Recipe full = cheapest_for(fit_at_full_rate(request), request);
    return price_of(full) < price_of(low) ? std::move(full) : std::move(low);
}

}  // namespace

Outline Outline::of(const Taps& taps) {
    if (const auto* terms = std::get_if<Separable>(&taps))
        return {terms->terms(), terms->half_width(), terms->half_height()};
    const auto& grid = std::get<TapGrid>(taps);
    return {
        0, grid.half().x, grid.half().y, grid.even_across(), grid.even_down(), grid.channels() > 1};
}

double cost_of(const Recipe& recipe) {
    const double passes = recipe.method->cost(Outline::of(recipe.taps));
    if (!recipe.multirate()) return passes;
    return cost_at_low_rate(passes, recipe.across.ratio().value(), recipe.down.ratio().value(),
                            std::max(recipe.across.taps(), recipe.down.taps()));
}

Recipe choose_recipe(const Request& request) {
    if (const Shape* shape = Shape::of(request.kernel)) return recipe_for_shape(*shape, request);
    if (half_of(request.kernel, request.longer_radius()) == 0) {
        const Resampler copy({}, {});
        return {&phasor_method, copy, copy, Separable{{Line{1}}, {Line{1}}}, 0};
    }
    Recipe recipe = request.exact ? exact_recipe(request) : cheapest_recipe(request);
    auto& taps = std::get<Separable>(recipe.taps);
    const double sum = taps.sum();
    if (!(std::abs(sum) > 1e-6 * request.kernel.peak())) {
        throw Error(Error::Code::invalid_kernel,
                    "the kernel's taps sum to zero at radius " + to_text(request.radius_y));
    }
    taps.scale(1 / sum);
    return recipe;
}

}  // namespace phasorblur::detail
