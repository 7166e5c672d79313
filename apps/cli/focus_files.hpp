// Gives image files depth of field by maps in other files, or in their own.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "cli/focus_job.hpp"
#include "cli/video_job.hpp"

namespace phasorblur::cli {

/// FrameContext::shot for each SequenceFrame::sequence.
using Shots = std::map<int, FocusMap>;

/// The frames of a sequence are rendered as a clip is: with one range, and with the focus that the
/// first of them has at a pixel. So all their maps are surveyed first.
Shots survey_sequences(const std::vector<Target>& targets, const std::string& map,
                       const FocusSettings& settings);

/// Renders one file into another. The pages of a stack are a clip too.
void focus_file(const Target& target, const MapPaths& folders, const Kernel& kernel,
                FocusSettings settings, const FocusPull& pull, const Shots& shots);

}  // namespace phasorblur::cli
