#pragma once

#include <optional>
#include <string>

#include "cli/settings.hpp"
#include "video/frames.hpp"

namespace phasorblur::cli {

/// The radius moves evenly from its own value at frame `first` to `radius` at frame `last`.
struct FocusPull {
    double radius;
    int first;
    int last;
};

struct VideoSettings {
    std::string input;
    std::string output;
    std::optional<video::Frames> raw;  ///< Otherwise the clip is Y4M.
    std::optional<Matrix> matrix;
    std::optional<bool> full_range;
    std::optional<FocusPull> pull;
};

/// Blurs a clip into another of the same format. If the input breaks off, it throws io::FileError
/// and keeps the whole frames before that, unless they would replace an earlier file.
void blur_video(const VideoSettings& clip, const Kernel& kernel, const BlurSettings& settings);

}  // namespace phasorblur::cli
