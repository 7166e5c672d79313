// The direct passes: every tap of a narrow, even kernel, four at a time.
#include <cmath>

#include "contract/pipelines.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_direct(Footprint footprint) {
    const int reach = std::max(footprint.half_width, footprint.half_height);
    if (reach > longest_direct_half || !footprint.even_across || !footprint.even_down ||
        footprint.by_channel)
        return HUGE_VAL;
    constexpr int moves = 4;  // loading a pair of rows, and storing and loading a column's sums
    return (reach + 1) * (reach + 1 + moves);
}

}  // namespace

MakePasses make_direct_passes;
const Method direct_method = {"direct", Prices::sums,       false,         false,
                              1,        make_direct_passes, cost_of_direct};

}  // namespace phasorblur::detail
