// The Fourier passes: transforms along the rows and down the columns of a patch at a time.
#include <cmath>

#include "planner/methods.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

double cost_of_patches(Footprint footprint, Patches::Use use) {
    if (footprint.terms > 0) return HUGE_VAL;
    // They work in bursts, so they cannot hide the wait for the caller's rows by prefetching.
    constexpr double wait_for_memory = 20;
    return Patches::cheapest(footprint, {boundless, boundless}, use).across.cost + wait_for_memory;
}

double cost_of_fourier(Footprint footprint) {
    return cost_of_patches(footprint, Patches::Use::stream);
}

double cost_of_tall_fourier(Footprint footprint) {
    return cost_of_patches(footprint, Patches::Use::tile);
}

}  // namespace

MakePasses make_fourier_passes;
MakePasses make_tall_fourier_passes;
MakePasses make_leanest_passes;
const Method fourier_method = {"fourier", Prices::spectra,     false,          false,
                               4,         make_fourier_passes, cost_of_fourier};
const Method tall_fourier_method = {
    "fourier", Prices::spectra, false, false, 4, make_tall_fourier_passes, cost_of_tall_fourier};
const Method leanest_method = {"leanest", Prices::spectra,     false,          false,
                               1,         make_leanest_passes, cost_of_fourier};

}  // namespace phasorblur::detail
