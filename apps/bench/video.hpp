#pragma once

#include <string>

#include "phasorblur/image.hpp"
#include "timing.hpp"

namespace phasorblur::bench {

/// ffmpeg's gblur=12 on one thread and a 4:2:0 frame, and then perhaps its maskedmerge under a mask
/// that has the frame's size already.
Job ffmpeg_gaussian(Point size, bool merged);

/// Prints the tables of docs/camera.md: the times of NV12 frames, and their memory and delay.
void run_video(const std::string& isa, int rounds);

}  // namespace phasorblur::bench
