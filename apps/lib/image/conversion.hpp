// Decides how an image goes from one file to another with the least loss.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "image/file_format.hpp"
#include "image/info.hpp"

namespace phasorblur::image {

/// What the user asks for, in place of what the files suggest.
struct Overrides {
    std::optional<Transfer> transfer = {};  ///< The curve of both files.
    bool as_stored = false;                 ///< Whether that is linear.
    /// It must be one that the format can store. u16 stands for i16 too.
    std::optional<Sample> sample = {};
};

struct Conversion {
    Layout layout;                      ///< For the plan that runs between reader and writer.
    Info output;                        ///< For create_writer().
    std::vector<std::string> warnings;  ///< What is lost or assumed.
    /// If set, the layout is for as_floats() of the reader, with this scale. So measurements keep
    /// their numbers in other samples, and masked pixels become NaN.
    std::optional<float> scale = {};
};

Conversion plan_conversion(const Info& input, const FileFormat& format,
                           const Overrides& overrides = {});

}  // namespace phasorblur::image
