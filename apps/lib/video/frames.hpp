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

/// Not known while either number is 0.
struct Ratio {
    /// Of text such as 30000:1001 or 1/25.
    static Ratio parse(const std::string& text);

    [[nodiscard]] bool known() const { return numerator > 0 && denominator > 0; }
    [[nodiscard]] double value() const { return known() ? 1.0 * numerator / denominator : 0; }
    [[nodiscard]] Ratio inverse() const { return {denominator, numerator}; }
    [[nodiscard]] std::string text(char separator = '/') const {
        return std::to_string(numerator) + separator + std::to_string(denominator);
    }

    int numerator = 0;
    int denominator = 0;
};

enum class Fields { progressive, top_first, bottom_first };

/// What all frames of a clip share.
struct Frames {
    int width = 0;
    int height = 0;
    const PixelFormat* format = nullptr;
    std::optional<bool> full_range = {};  ///< By default, only YUV has limited range.
    Ratio pixel_aspect = {};              ///< Width over height, on screen.
    Ratio rate = {};                      ///< Frames a second, on average.
    Fields fields = Fields::progressive;

    [[nodiscard]] bool is_limited() const;
    [[nodiscard]] std::uint64_t bytes() const;
    [[nodiscard]] View view(std::byte* frame) const;
    /// With the usual matrix.
    [[nodiscard]] Layout layout() const;
};

/// The one that players assume: BT.709 from 1280 columns or 577 rows, else BT.601.
Matrix usual_matrix(int width, int height);

}  // namespace phasorblur::video
