// The phasor passes: a sum of separable terms, of which the least are dropped.
#include "contract/pipelines.hpp"
#include "planner/fit.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {
namespace {

double estimate_phasors(Outline outline) {
    constexpr int pair = 2;     // loading and adding the pair of samples at one distance
    constexpr int scatter = 6;  // adding to the pair of rows at one distance
    const int columns = outline.half_width + 1;
    const int rows = outline.half_height + 1;
    const int own = std::min({outline.terms, columns, rows});
    const int mixed = rows - own;
    const auto sweeps = static_cast<int>(ceil_divide(own, most_terms));
    return own * (columns + mixed) + pair * sweeps * columns + scatter * (own + sweeps * mixed);
}

double cost_of_phasors(const Separable& taps) {
    return estimate_phasors({taps.terms(), taps.half_width(), taps.half_height()});
}

std::optional<Recipe> propose_phasors(const Fit& fit) {
    Recipe recipe = fit.recipe_for(phasor_method);
    order_by_significance(recipe.taps);
    if (fit.kernel().non_negative()) return recipe;
    while (recipe.taps.terms() > 1 && recipe.taps.peak_of_last_term() < fit.negligible_tap()) {
        Separable fewer = recipe.taps;
        fewer.drop_last_term();
        const std::optional<double> error = fit.error_of(fewer);
        if (!error) break;
        recipe.taps = std::move(fewer);
        recipe.error = *error;
    }
    return recipe;
}

}  // namespace

const Method phasor_method = {"phasors",        Prices::sums,    true,           true,
                              estimate_phasors, cost_of_phasors, propose_phasors};

}  // namespace phasorblur::detail
