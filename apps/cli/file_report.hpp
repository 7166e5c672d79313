#pragma once

#include <optional>
#include <string>

namespace phasorblur::cli {

/// Prints what an image file holds. With a folder, saves a portrait's picture and maps there.
void report_file(const std::string& path, const std::optional<std::string>& folder);

}  // namespace phasorblur::cli
