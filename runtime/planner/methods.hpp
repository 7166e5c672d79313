// The ways to convolve, as the planner sees them. Each has a file in methods/, and another in
// engine/passes/ that runs it.
#pragma once

#include <array>

#include "base/heap.hpp"
#include "planner/recipe.hpp"

namespace phasorblur::detail {

class Passes;
struct PassSetting;

/// Makes a method's tables. engine/passes/ defines these.
using MakePasses = Boxed<Passes>(Taps taps, const PassSetting& setting);

/// Weights on the cost model for each kind of work, in per cent. They vary between processors, so a
/// tuning file has a column for each.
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
    bool low_memory;  ///< Whether its only memory is one ring of the kernel's height.
    /// Multiplies its price in a low-memory plan, for the rows that it holds back.
    int delay_penalty;
    MakePasses* make_passes;
    /// Infinite if it cannot take such taps.
    double (*cost)(Footprint footprint);
};

extern const Method phasor_method;
extern const Method direct_method;
extern const Method spectral_method;
extern const Method fourier_method;
extern const Method tall_fourier_method;
/// Stands in for the spectral and the Fourier passes of a grid, when only memory counts.
extern const Method leanest_method;

/// Those that are tried for phasors, and for a grid of taps. A program with no aperture and no
/// point spread function links only the first. The Fourier passes are not among them, since a low
/// rate serves smooth phasors as well, with a fraction of the delay.
using Methods = std::array<const Method*, 3>;
inline constexpr Methods methods_for_phasors = {&phasor_method, &direct_method, &spectral_method};
inline constexpr Methods methods_for_grids = {&direct_method, &spectral_method, &fourier_method};
/// For a grid in tiles, where only time counts.
inline constexpr Methods methods_for_tiles = {&direct_method, &spectral_method,
                                              &tall_fourier_method};

inline Prices::Kind kind_of(const Recipe& recipe) {
    return recipe.multirate() ? Prices::low_rate : recipe.method->kind;
}

}  // namespace phasorblur::detail
