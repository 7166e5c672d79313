// Whole pictures, for programs that draw their own or keep small ones.
#pragma once

#include <string>
#include <vector>

#include "image/info.hpp"
#include "io/input_file.hpp"

namespace phasorblur::image {

struct Loaded {
    [[nodiscard]] ConstView view() const {
        return ConstView::interleaved(pixels.data(), layout.width, layout.height, layout.channels,
                                      layout.format.sample);
    }

    Layout layout;  ///< With the curve that the file's tags name.
    std::vector<std::byte> pixels;
    std::vector<std::string> warnings;
};

/// Throws io::FileError, before it takes any memory, if a side has more than `most_pixels`.
Loaded load(io::InputFile& file, int most_pixels);

/// Saves packed rows in the format that the path's extension names. The file appears whole or not
/// at all. Throws io::UsageError for an unknown extension.
void save(const std::string& path, const Info& info, const void* pixels);

/// The same for 8-bit sRGB.
inline void save_rgb(const std::string& path, int width, int height, const unsigned char* pixels) {
    save(path, {width, height, 3}, pixels);
}

}  // namespace phasorblur::image
