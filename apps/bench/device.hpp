#pragma once

#include <string>
#include <vector>

namespace phasorblur::bench {

/// Prints what a 1080p NV12 frame takes on a GPU. Throws if its picture is not the processor's.
void run_device(const std::string& device, const std::vector<double>& radii, int rounds);

}  // namespace phasorblur::bench
