// The spectral passes: short transforms along the rows, and a filter down each frequency.
#include <cmath>

#include "planner/methods.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

/// Their tables, and the time that it takes to mend a result, grow with the kernel's area.
constexpr int longest_spectral_half = 128;

double cost_of_spectra(Outline outline) {
    if (std::max(outline.half_width, outline.half_height) > longest_spectral_half) return HUGE_VAL;
    return Segments::for_filter(outline, boundless).cost;
}

}  // namespace

MakePasses make_spectral_passes;
const Method spectral_method = {"spectra", Prices::spectra,      false,          false,
                                1,         make_spectral_passes, cost_of_spectra};

}  // namespace phasorblur::detail
