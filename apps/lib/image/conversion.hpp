// Decides how an image goes from one file to another with the least loss.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "image/file_format.hpp"
#include "image/info.hpp"

namespace phasorblur::image {

struct Conversion {
    Layout layout;                      ///< For the plan that runs between reader and writer.
    Info output;                        ///< For create_writer().
    std::vector<std::string> warnings;  ///< What is lost or assumed.
};

/// The output keeps the input's colour tags and curve if its format can hold them. Otherwise it has
/// the curve of an untagged file, and new tags name the primaries. `transfer`, if given, is the
/// curve of both files whatever their tags say.
Conversion plan_conversion(const Info& input, const FileFormat& format,
                           const std::optional<Transfer>& transfer = {});

}  // namespace phasorblur::image
