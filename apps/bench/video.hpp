#pragma once

#include <string>

namespace phasorblur::bench {

/// Prints the tables of docs/camera.md: the times of NV12 frames, and their memory and delay.
void run_video(const std::string& isa, int rounds);

}  // namespace phasorblur::bench
