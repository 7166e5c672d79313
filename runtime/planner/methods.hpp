// The ways to convolve, as the planner sees them. Each has a file in methods/, and another in
// engine/passes/ that runs it.
#pragma once

#include <array>

#include "planner/recipe.hpp"

namespace phasorblur::detail {

class Fit;

/// What a unit of cost is worth in each kind of work, in per cent. A processor's balance changes
/// them, so a tuning file has a column for each.
class Prices {
public:
    /// Sums of taps times samples, or of spectra, at full rate; and anything at a low rate.
    enum Kind : int { sums, spectra, low_rate, kinds };

    explicit Prices(int each = 100) { prices_.fill(each); }

    int& operator[](int kind) { return prices_[kind]; }
    int operator[](int kind) const { return prices_[kind]; }

private:
    std::array<int, kinds> prices_{};
};

/// A cost is for each sample that the passes see. Its unit is the time of one multiply-add at the
/// processor's peak; only ratios matter.
struct Method {
    const char* name;  ///< In explain().
    Prices::Kind kind;
    bool runs_on_gpus;
    bool frugal;  ///< Whether its only memory is one ring of the kernel's height.
    /// Infinite if it cannot take such taps.
    double (*cost)(Outline outline);
    /// Makes fitted taps cheaper, as far as the tolerance allows. Null if that would gain nothing.
    void (*simplify)(const Fit& fit, Recipe& recipe) = nullptr;
};

extern const Method phasor_method;
extern const Method direct_method;
extern const Method spectral_method;
extern const Method fourier_method;

inline constexpr std::array methods = {&phasor_method, &direct_method, &spectral_method,
                                       &fourier_method};

inline Prices::Kind kind_of(const Recipe& recipe) {
    return recipe.multirate() ? Prices::low_rate : recipe.method->kind;
}

}  // namespace phasorblur::detail
