// The search for the lowest rate at which a kernel keeps its tolerance.
#pragma once

#include <optional>

#include "planner/fit.hpp"
#include "planner/request.hpp"

namespace phasorblur::detail {

/// The search ignores rates at which the taps would reach further than this.
inline constexpr int longest_half = 160;

/// The best low-rate fit. Empty unless it is likely to cost less than `to_beat`.
std::optional<Fit> fit_at_low_rate(const Request& request, double to_beat);

/// The cost per pixel of the image, for passes that cost `passes` per low-rate sample, plus
/// decimation and interpolation at these ratios with a window of `taps`.
double cost_at_low_rate(double passes, double across, double down, int taps);

}  // namespace phasorblur::detail
