// The phasor passes: a sum of separable terms.
#include <algorithm>
#include <cmath>

#include "contract/pipelines.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_phasors(Footprint footprint) {
    if (footprint.terms == 0) return HUGE_VAL;
    constexpr int pair = 2;     // loading and adding the pair of samples at one distance
    constexpr int scatter = 6;  // adding to the pair of rows at one distance
    const int columns = footprint.half_width + 1;
    const int rows = footprint.half_height + 1;
    const int pivots = std::min({footprint.terms, columns, rows});
    const int mixed = rows - pivots;
    const auto sweeps = static_cast<int>(ceil_divide(pivots, most_terms));
    return pivots * (columns + mixed) + pair * sweeps * columns +
           scatter * (pivots + sweeps * mixed);
}

}  // namespace

MakePasses make_phasor_passes;
const Method phasor_method = {"phasors", Prices::sums,       true,           true,
                              1,         make_phasor_passes, cost_of_phasors};

}  // namespace phasorblur::detail
