// The passes that work on spectra, with transforms of a given size.
#pragma once

#include "engine/passes.hpp"
#include "kernel/tap_grid.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {

Boxed<Passes> make_spectral_passes_for(const TapGrid& taps, Segments segments,
                                       const PassSetting& setting);
Boxed<Passes> make_fourier_passes_for(const TapGrid& taps, Patches patches,
                                      const PassSetting& setting);

}  // namespace phasorblur::detail
