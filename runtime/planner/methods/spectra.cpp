// The spectral passes: short transforms along the rows, and a filter down each frequency.
#include <cmath>

#include "planner/fit.hpp"
#include "planner/methods.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

double estimate_spectra(Outline outline) {
    if (std::max(outline.half_width, outline.half_height) > longest_spectral_half) return HUGE_VAL;
    constexpr int any_width = 1 << 20;  // so wide that its edge does not count
    return Segments::cheapest(outline.half_width, outline.half_height, any_width).cost;
}

double cost_of_spectra(const Separable& taps) {
    return estimate_spectra({taps.terms(), taps.half_width(), taps.half_height()});
}

/// Simpler taps would cost no less.
std::optional<Recipe> propose_spectra(const Fit& fit) {
    Recipe recipe = fit.recipe_for(spectral_method);
    if (cost_of_spectra(recipe.taps) == HUGE_VAL) return std::nullopt;
    return recipe;
}

}  // namespace

const Method spectral_method = {"spectra",        Prices::spectra, false,          false,
                                estimate_spectra, cost_of_spectra, propose_spectra};

}  // namespace phasorblur::detail
