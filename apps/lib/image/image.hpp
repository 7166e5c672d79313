// Whole pictures, for programs that draw their own.
#pragma once

#include <string>

#include "image/info.hpp"

namespace phasorblur::image {

/// Saves packed rows in the format that the path's extension names. The file appears whole or not
/// at all. Throws io::UsageError for an unknown extension.
void save(const std::string& path, const Info& info, const void* pixels);

/// The same for 8-bit sRGB.
inline void save_rgb(const std::string& path, int width, int height, const unsigned char* pixels) {
    save(path, {width, height, 3}, pixels);
}

}  // namespace phasorblur::image
