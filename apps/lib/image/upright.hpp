#pragma once

#include <memory>

#include "image/reader.hpp"

namespace phasorblur::image {

/// Gives the rows of `stored` as they are meant to be seen, for an EXIF orientation from 1 to 8.
/// From 3 on, that takes the whole image in memory.
std::unique_ptr<Reader> make_upright(const io::InputFile& file, std::unique_ptr<Reader> stored,
                                     int orientation);

}  // namespace phasorblur::image
