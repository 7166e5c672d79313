// The phasor passes: a sum of separable terms, of which the least are dropped.
#include <cmath>

#include "contract/pipelines.hpp"
#include "planner/fit.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_phasors(Outline outline) {
    if (outline.terms == 0) return HUGE_VAL;
    constexpr int pair = 2;     // loading and adding the pair of samples at one distance
    constexpr int scatter = 6;  // adding to the pair of rows at one distance
    const int columns = outline.half_width + 1;
    const int rows = outline.half_height + 1;
    const int own = std::min({outline.terms, columns, rows});
    const int mixed = rows - own;
    const auto sweeps = static_cast<int>(ceil_divide(own, most_terms));
    return own * (columns + mixed) + pair * sweeps * columns + scatter * (own + sweeps * mixed);
}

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

}  // namespace

const Method phasor_method = {"phasors", Prices::sums, true, true, cost_of_phasors, drop_terms};

}  // namespace phasorblur::detail
