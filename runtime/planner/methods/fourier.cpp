// The Fourier passes: transforms along the rows and down the columns of a patch at a time.
#include <cmath>

#include "planner/methods.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_fourier(Footprint footprint) {
    if (footprint.terms > 0) return HUGE_VAL;
    // A measured correction: with a tall kernel, they beat the spectral passes earlier than the
    // models say.
    const double measured = footprint.half_height > 32 ? 0.9 : 1;
    return measured * Patches::cheapest(footprint, {boundless, boundless}).across.cost;
}

}  // namespace

MakePasses make_fourier_passes;
const Method fourier_method = {"fourier", Prices::spectra,     false,          false,
                               4,         make_fourier_passes, cost_of_fourier};

}  // namespace phasorblur::detail
