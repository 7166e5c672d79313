// The direct passes: every tap of a narrow kernel, four at a time.
#include <cmath>

#include "contract/pipelines.hpp"
#include "planner/fit.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {
namespace {

double estimate_direct(Outline outline) {
    const int reach = std::max(outline.half_width, outline.half_height);
    if (reach > longest_direct_half) return HUGE_VAL;
    constexpr int moves = 4;  // loading a pair of rows, and storing and loading a column's sums
    return (reach + 1) * (reach + 1 + moves);
}

double cost_of_direct(const Separable& taps) {
    return estimate_direct({taps.terms(), taps.half_width(), taps.half_height()});
}

std::optional<Recipe> propose_direct(const Fit& fit) {
    Recipe recipe = fit.recipe_for(direct_method);
    if (cost_of_direct(recipe.taps) == HUGE_VAL) return std::nullopt;
    return recipe;
}

}  // namespace

const Method direct_method = {"direct",        Prices::sums,   false,         false,
                              estimate_direct, cost_of_direct, propose_direct};

}  // namespace phasorblur::detail
