// The spectral passes: short transforms along the rows, and a filter down each frequency.
#include <cmath>

#include "planner/methods.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

/// Their tables, and the time that it takes to recompute a faint result, grow with the kernel's
/// area.
constexpr int longest_spectral_half = 128;

double cost_of_spectra(Footprint footprint) {
    if (std::max(footprint.half_width, footprint.half_height) > longest_spectral_half)
        return HUGE_VAL;
    return Segments::for_filter(footprint, boundless).cost;
}

}  // namespace

MakePasses make_spectral_passes;
const Method spectral_method = {"spectra", Prices::spectra,      false,          false,
                                1,         make_spectral_passes, cost_of_spectra};

}  // namespace phasorblur::detail
