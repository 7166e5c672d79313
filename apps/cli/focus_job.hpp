#pragma once

#include <optional>
#include <string>

#include "cli/settings.hpp"
#include "cli/targets.hpp"
#include "image/map_file.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::cli {

struct FocusSettings {
    BlurSettings blur;
    image::MapChoices map;
    MapRange range;  ///< Empty to find it.
    bool inverted = false;
    double focus = 0;
    std::optional<Point> focus_at;  ///< A pixel of the image, whose value replaces `focus`.
    std::optional<Lens> lens;
    std::optional<double> map_unit;  ///< Without it, integer depths are millimetres.
};

/// Renders one file into another, with warnings and progress on standard error. The map is read
/// more than once, so that it is never held whole.
void focus_file(const Target& target, const std::string& map_path, const Kernel& kernel,
                const FocusSettings& settings);

}  // namespace phasorblur::cli
