// What an image file says about its pixels.
#pragma once

#include <any>
#include <array>
#include <cstddef>
#include <optional>
#include <string>

#include "image/exif.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::image {

/// CIE x and y of white, red, green and blue.
using Primaries = std::array<double, 8>;

inline constexpr Primaries srgb_primaries = {0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06};

/// Where tags disagree, the earlier one here wins. With none, an image is sRGB.
struct ColourTags {
    std::string icc_profile = {};
    std::optional<int> srgb_intent = {};  ///< Says that the image is sRGB.
    std::optional<double> gamma = {};     ///< light = value ^ gamma.
    std::optional<Primaries> primaries = {};
};

struct Resolution {
    double x = 1;
    double y = 1;
    bool per_inch = true;  ///< Otherwise only the ratio has a meaning.
};

struct Metadata {
    ColourTags colour = {};
    std::optional<Resolution> resolution = {};
    Exif exif = {};
    /// What only a writer of the same format understands, such as OpenEXR's windows.
    std::any native = {};
};

/// Describes packed rows of grey or RGB pixels, with alpha last and in the machine's byte order.
struct Info {
    int width = 0;
    int height = 0;
    int channels = 1;  ///< Alpha included.
    Sample sample = Sample::u8;
    Alpha alpha = Alpha::none;
    Metadata metadata = {};

    [[nodiscard]] int colours() const { return alpha == Alpha::none ? channels : channels - 1; }
    [[nodiscard]] bool is_float() const { return sample == Sample::f16 || sample == Sample::f32; }
    [[nodiscard]] std::size_t pixel_bytes() const {
        return std::size_t{1} * channels * bytes_of(sample);
    }
    [[nodiscard]] std::size_t row_bytes() const { return pixel_bytes() * width; }
};

}  // namespace phasorblur::image
