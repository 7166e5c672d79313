// The search for the lowest rate at which a kernel keeps its tolerance.
#pragma once

#include <optional>

#include "planner/fit.hpp"
#include "planner/request.hpp"

namespace phasorblur::detail {

/// Taps that reach further than this are not worth a look at the passes' rate.
inline constexpr int longest_half = 160;

/// Nothing unless it is likely to cost less than `to_beat`.
std::optional<Fit> fit_at_low_rate(const Request& request, double to_beat);

/// For each pixel of the image: the passes, whose own cost is `passes`, and both resamplers, at
/// these ratios and with a window of `taps`.
double cost_at_low_rate(double passes, double across, double down, int taps);

}  // namespace phasorblur::detail
