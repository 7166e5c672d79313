// The phasor passes: a sum of separable terms.
#include <algorithm>
#include <cmath>

#include "contract/pipelines.hpp"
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

}  // namespace

MakePasses make_phasor_passes;
const Method phasor_method = {"phasors", Prices::sums,       true,           true,
                              1,         make_phasor_passes, cost_of_phasors};

}  // namespace phasorblur::detail
