#pragma once

#include <string>

#include "phasorblur/image.hpp"
#include "timing.hpp"

namespace phasorblur::bench {

/// A merge is ffmpeg's maskedmerge, under a mask that has the frame's size already. The quickest
/// way to blur for it is at a quarter of the width and height.
enum class Recipe { alone, merged, merged_from_a_quarter };

/// ffmpeg's gblur=12, on one thread and a 4:2:0 frame.
Job ffmpeg_gaussian(Point size, Recipe recipe);

/// Prints the times of NV12 frames, and their memory and delay, for docs/performance.md.
void run_video(const std::string& isa, int rounds);

}  // namespace phasorblur::bench
