#pragma once

#include "cli/focus_job.hpp"
#include "cli/video_job.hpp"

namespace phasorblur::cli {

/// Gives a clip depth of field, under the terms of VideoJob::run().
void focus_video(const VideoSettings& video, const MapPaths& paths, const Kernel& kernel,
                 const FocusSettings& settings);

}  // namespace phasorblur::cli
