// The Fourier passes: transforms along the rows and down the columns of a patch at a time.
#include <cmath>

#include "planner/methods.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_patches(Footprint footprint, Patches::Use use) {
    if (footprint.terms > 0) return HUGE_VAL;
    return Patches::cheapest(footprint, {boundless, boundless}, use).across.cost;
}

double cost_of_fourier(Footprint footprint) {
    // They take twice the memory and delay of the spectral passes, which a small gain is not worth.
    constexpr double handicap = 1.1;
    return handicap * cost_of_patches(footprint, Patches::Use::stream);
}

double cost_of_tall_fourier(Footprint footprint) {
    return cost_of_patches(footprint, Patches::Use::tile);
}

}  // namespace

MakePasses make_fourier_passes;
MakePasses make_tall_fourier_passes;
const Method fourier_method = {"fourier", Prices::spectra,     false,          false,
                               4,         make_fourier_passes, cost_of_fourier};
const Method tall_fourier_method = {
    "fourier", Prices::spectra, false, false, 4, make_tall_fourier_passes, cost_of_tall_fourier};

}  // namespace phasorblur::detail
