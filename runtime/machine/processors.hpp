// How much of the machine the process may use.
#pragma once

#include <optional>
#include <string>

namespace phasorblur::detail {

/// The processors' worth of time that Linux's control groups allow, if they set a limit. `root`
/// goes before /proc and /sys.
std::optional<double> processor_quota(const std::string& root);

}  // namespace phasorblur::detail
