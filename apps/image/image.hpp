// Image files, row by row. One reader and one writer interface serve every format.
#pragma once

#include <cstddef>
#include <string>

#include "phasorblur/image.hpp"

namespace phasorblur::image {

/// Saves a whole picture of packed 8-bit sRGB pixels, in the format that the path's extension
/// names. The file appears whole or not at all. Throws io::UsageError for an unknown extension.
void save_rgb(const std::string& path, int width, int height, const unsigned char* pixels);

}  // namespace phasorblur::image
