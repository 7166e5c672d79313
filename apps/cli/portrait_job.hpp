// Depth of field for photographs that hold their own maps.
#pragma once

#include <vector>

#include "cli/settings.hpp"
#include "cli/targets.hpp"

namespace phasorblur::cli {

/// As Settings::check(), but the radius and the focus may be left to each file.
void check_for_portraits(Settings given);

/// A file that holds no map is a usage error if it is the only one.
void focus_portraits(const std::vector<Target>& targets, const Kernel& kernel,
                     const BlurSettings& settings);

}  // namespace phasorblur::cli
