// Every check of the arguments that plans and streams are given. Each throws Error with the cause.
#pragma once

#include <optional>

#include "phasorblur/focus.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// With any percentage turned into pixels. The other checks come after this.
Options with_radius_settled(Options options, const Layout& layout);

void check_layout(const Layout& layout);
/// Checks a kernel's picture, which may be up to `most_pixels` wide and high.
void check_picture(const char* name, const Layout& layout, ConstView view, int most_pixels);

void check_blur(const Kernel& kernel, const Layout& layout, const Options& options);
/// Checks that the plan can take whole frames in a GPU's memory.
void check_device_frames(const Layout& layout, const Options& options);
/// Errors that depend on the map's values are found later, by Optics.
void check_focus(const Kernel& kernel, const Layout& layout, const FocusMap& map,
                 const Options& options);
/// Checks all but the map's size.
void check_meaning(const FocusMap& map);
/// Checks the size too.
void check_map(const FocusMap& map);

/// Checks that a view has pixels, this width and, if one is given, this height.
void check_view(const char* name, ConstView view, int width, std::optional<int> height = {});
void check_chroma(const char* name, ConstView view, const Format& format, int channels);

}  // namespace phasorblur::detail
