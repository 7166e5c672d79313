// The box passes: the kernel with the ripple taken out of its flat parts, which then cost nothing.
#include "contract/pipelines.hpp"
#include "planner/fit.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_boxes(const Separable& taps) {
    constexpr int box = 7;   // with no multiplications to hide its unaligned loads behind
    constexpr int rows = 6;  // adding to the pair of rows at one distance
    double cost = box * taps.half_width();
    for (int j = 0; j <= taps.half_height(); ++j) {
        // Neighbouring rows share a run, which is a step longer than either needs.
        cost += non_zero(steps_of(taps.row(j))).size() + 1 + rows;
    }
    return cost;
}

std::optional<Recipe> propose_boxes(const Fit& fit) {
    Recipe recipe = fit.recipe_for(box_method);
    if (std::max(recipe.taps.half_width(), recipe.taps.half_height()) >= most_boxes)
        return std::nullopt;
    Vector<Line> rows;
    for (int j = 0; j <= recipe.taps.half_height(); ++j) {
        for (double& tap : rows.emplace_back(recipe.taps.row(j)))
            tap = fit.tolerance().flattened(tap);
    }
    recipe.taps = from_rows(std::move(rows));
    const std::optional<double> error = fit.error_of(recipe.taps);
    if (!error) return std::nullopt;
    recipe.error = *error;
    return recipe;
}

}  // namespace

const Method box_method = {"boxes", false, nullptr, cost_of_boxes, propose_boxes};

}  // namespace phasorblur::detail
