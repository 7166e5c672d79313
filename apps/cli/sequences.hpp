// Tells which of several images are the frames of a clip.
#pragma once

#include <optional>
#include <vector>

#include "cli/settings.hpp"
#include "cli/targets.hpp"
#include "cli/video_job.hpp"

namespace phasorblur::cli {

/// Sets Target::frame. Names that differ only in their last number are a sequence, unless they look
/// like a camera's, or like a few pictures that someone has counted. `said` overrules that: with
/// true, every target is a frame, and those with no number are in the order given.
void find_sequences(std::vector<Target>& targets, std::optional<bool> said);

/// A value as the pull has moved it by this target. Frames are counted from 0, unless the pull
/// would then begin after the last: its frames are then the numbers in the files' names.
double pulled(const FocusPull& pull, const Target& target, double start, std::optional<double> end);
/// The settings, with the radius moved so.
BlurSettings with_pulled_radius(BlurSettings settings, const FocusPull& pull, const Target& target);

}  // namespace phasorblur::cli
