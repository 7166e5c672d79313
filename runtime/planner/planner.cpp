#include "planner/planner.hpp"

#include <cmath>
#include <optional>
#include <utility>

#include "base/checks.hpp"
#include "kernel/shape.hpp"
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

/// Drops the least significant terms, as far as the tolerance allows.
void drop_terms(const Fit& fit, Recipe& recipe) {
    auto& taps = std::get<Separable>(recipe.taps);
    order_by_significance(taps);
    if (fit.kernel().non_negative()) return;
    while (taps.terms() > 1 && taps.peak_of_last_term() < fit.negligible_tap()) {
        Separable fewer = taps;
        fewer.drop_last_term();
        const std::optional<double> error = fit.error_of(fewer);
        if (!error) break;
        taps = std::move(fewer);
        recipe.error = *error;
    }
}

/// The cost of some passes, plus that of the recipe's resamplers.
double cost_with_resamplers(double passes, const Recipe& recipe) {
    if (!recipe.multirate()) return passes;
    return cost_at_low_rate(passes, recipe.across.ratio().value(), recipe.down.ratio().value(),
                            std::max(recipe.across.taps(), recipe.down.taps()));
}

/// The cheapest recipe at one rate. Only the phasor passes gain from fewer terms, so the others
/// keep them all.
Recipe cheapest_for(const Fit& fit, const Request& request) {
    Recipe phasors = fit.recipe_for(phasor_method);
    drop_terms(fit, phasors);
    const auto cost_by = [&](const Method& method) {
        const Footprint taps =
            &method == &phasor_method ? Footprint::of(phasors.taps) : fit.footprint();
        // More memory is not worth a gain that nobody would notice.
        const double handicap = method.low_memory ? 1 : 1.02;
        return handicap * cost_with_resamplers(method.cost(taps), phasors);
    };
    const Method* method =
        cheapest_method(request, methods_for_phasors, fit.footprint(), cost_by).method;
    return method == &phasor_method ? std::move(phasors) : fit.recipe_for(*method);
}

/// Fitting takes time, so each rate is tried only if it could beat the best so far.
Recipe cheapest_recipe(const Request& request) {
    const int half = half_of(request.kernel, request.longer_radius());
    const double at_full_rate = estimate_phasors(request, half_of(request.kernel, request.radius_x),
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

Footprint Footprint::of(const Taps& taps) {
    if (const auto* terms = std::get_if<Separable>(&taps))
        return {terms->terms(), terms->half_width(), terms->half_height()};
    const auto& grid = std::get<TapGrid>(taps);
    return {
        0, grid.half().x, grid.half().y, grid.even_across(), grid.even_down(), grid.channels() > 1};
}

double cost_of(const Recipe& recipe) {
    return cost_with_resamplers(recipe.method->cost(Footprint::of(recipe.taps)), recipe);
}

Recipe choose_recipe(const Request& request) {
    if (const Shape* shape = Shape::of(request.kernel))
        return shape->choose_recipe(*shape, request);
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
