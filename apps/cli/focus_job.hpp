#pragma once

#include <optional>
#include <string>

#include "cli/settings.hpp"
#include "cli/targets.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::cli {

struct FocusSettings {
    BlurSettings blur;
    MapKind kind = MapKind::radius;
    std::string map_path;
    std::string map_channel;  ///< Of an OpenEXR map. Otherwise the first is read.
    double focus = 0;
    std::optional<Point> focus_at;  ///< A pixel of the image, whose value replaces `focus`.
    std::optional<Lens> lens;
    std::optional<double> map_unit;  ///< Without it, integer depths are millimetres.
};

/// Renders one file into another, with warnings and progress on standard error. The map is read
/// twice, first for its range, so that it is never held whole.
void focus_file(const Target& target, const Kernel& kernel, const FocusSettings& settings);

}  // namespace phasorblur::cli
