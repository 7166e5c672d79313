// What colour tags say, and how they go from one file to another.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "image/file_format.hpp"

namespace phasorblur::image {

using Warnings = std::vector<std::string>;

/// Whether its integers are measurements, and not codes for light.
bool holds_numbers(const Info& info);

/// Sets the curves of both formats and the output's colour tags. The output keeps the input's if
/// it can hold them. Otherwise it has the curve of an untagged file, and new tags name the
/// primaries. `transfer`, if given, is the curve of both files whatever their tags say.
void convert_colour(const Info& input, const FileFormat& format,
                    const std::optional<Transfer>& transfer, Info& output, Layout& layout,
                    Warnings& warnings);

}  // namespace phasorblur::image
