#pragma once

#include <memory>

#include "image/reader.hpp"

namespace phasorblur::image {

/// Gives a reader's samples as floats, times `scale`, with NaN for its no-data value and where its
/// mask is 0. Alpha runs from 0 to 1.
std::unique_ptr<Reader> as_floats(std::unique_ptr<Reader> stored, float scale);

}  // namespace phasorblur::image
