// Uncompressed frames, packed as ffmpeg packs them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "phasorblur/image.hpp"

namespace phasorblur::video {

inline constexpr int max_height = 1 << 20;

struct PixelFormat {
    enum class Packing { grey, rgb, rgba, nv12, nv21, i420 };

    std::string_view name;  ///< ffmpeg's.
    Packing packing;
    int bits = 8;  ///< More than 8 lie in little-endian words.
    int shift = 0;
};

/// Null if there is none.
const PixelFormat* find_pixel_format(std::string_view name);
std::vector<std::string> pixel_format_names();

/// What all frames of a clip share.
struct Frames {
    int width = 0;
    int height = 0;
    const PixelFormat* format = nullptr;
    bool full_range = false;

    [[nodiscard]] std::uint64_t bytes() const;
    [[nodiscard]] View view(std::byte* frame) const;
    /// With the matrix that players assume: BT.601 up to 576 rows, and BT.709 above.
    [[nodiscard]] Layout layout() const;
};

}  // namespace phasorblur::video
