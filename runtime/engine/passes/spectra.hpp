// The spectral passes, for taps that need be neither even nor separable.
#pragma once

#include "engine/passes.hpp"
#include "kernel/tap_grid.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {

Boxed<Passes> make_spectral_passes_for(const TapGrid& taps, Segments segments,
                                       const PassSetting& setting);

}  // namespace phasorblur::detail
