// ICC profiles, through Little CMS. Each function gives nothing if it cannot do its job, as in a
// build without that library.
#pragma once

#include <optional>
#include <string>

#include "image/info.hpp"

namespace phasorblur::image::icc {

bool available();

/// How the greys of an RGB or grey profile map to linear light.
std::optional<Transfer> transfer_of(const std::string& profile);

/// Whether it is a profile, and not a linear one.
bool has_curve(const std::string& profile);

/// The primaries of an RGB profile.
std::optional<Primaries> primaries_of(const std::string& profile);

/// An RGB profile with this gamma, or else the curve of sRGB.
std::optional<std::string> make_profile(const Primaries& primaries, std::optional<double> gamma);

}  // namespace phasorblur::image::icc
