#pragma once

#include <memory>

#include "image/reader.hpp"

namespace phasorblur::image {

/// Gives a reader's integers as floats, times `scale`, with NaN for its no-data value. Alpha runs
/// from 0 to 1.
std::unique_ptr<Reader> as_floats(std::unique_ptr<Reader> integers, float scale);

}  // namespace phasorblur::image
