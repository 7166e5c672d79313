// Uncompressed frames, packed as ffmpeg packs them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "phasorblur/image.hpp"

namespace phasorblur::video {

inline constexpr int max_height = 1 << 20;

struct PixelFormat {
    enum class Packing { grey, rgb, rgba, cb_cr, cr_cb, planes, yuyv, uyvy };

    std::string name;  ///< ffmpeg's.
    Packing packing;
    Subsampling subsampling = Subsampling::yuv420;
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
    std::optional<bool> full_range = {};  ///< By default, only YUV has limited range.
    double pixel_aspect = 1;              ///< Width over height, on screen.

    [[nodiscard]] bool is_limited() const;
    [[nodiscard]] std::uint64_t bytes() const;
    [[nodiscard]] View view(std::byte* frame) const;
    /// With the matrix that players assume: BT.709 from 1280 columns or 577 rows, else BT.601.
    [[nodiscard]] Layout layout() const;
};

}  // namespace phasorblur::video
