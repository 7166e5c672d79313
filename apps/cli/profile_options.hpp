#pragma once

#include <string>

#include "phasorblur/design.hpp"

namespace phasorblur::cli {

/// The names of the profiles, for help and messages.
std::string listed_profiles();

/// Whether --profile names a shape, and not a file. Names win, as they do for kernels.
bool is_profile_name(const std::string& choice);

/// The profile that --profile names. Throws io::UsageError for a bad choice and io::FileError for a
/// bad file.
design::Profile load_profile(const std::string& choice, double transition, double inner);

}  // namespace phasorblur::cli
