// What an image file says about its pixels.
#pragma once

#include <algorithm>
#include <any>
#include <array>
#include <cmath>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "image/exif.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::image {

/// CIE x and y of white, red, green and blue.
using Primaries = std::array<double, 8>;

inline constexpr Primaries srgb_primaries = {0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06};
inline constexpr Primaries p3_primaries = {0.3127, 0.3290, 0.68, 0.32, 0.265, 0.69, 0.15, 0.06};
inline constexpr Primaries adobe_primaries = {0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06};
inline constexpr Primaries bt2020_primaries = {0.3127, 0.3290, 0.708, 0.292,
                                               0.17,   0.797,  0.131, 0.046};

/// Whether no eye could tell them apart.
inline bool look_alike(const Primaries& one, const Primaries& other) {
    return std::equal(one.begin(), one.end(), other.begin(),
                      [](double a, double b) { return std::abs(a - b) < 0.003; });
}

/// PNG's cICP chunk, with the codes of ITU-T H.273.
struct Cicp {
    int primaries = 1;
    int transfer = 13;
    bool full_range = true;      ///< In the file. Rows always have the full range.
    std::string mastering = {};  ///< The mDCV chunk.
};

/// Where tags disagree, `cicp` wins, and then the earlier one here. With none, an image is sRGB.
struct ColourTags {
    std::string icc_profile = {};
    std::optional<int> srgb_intent = {};  ///< Says that the image is sRGB.
    std::optional<double> gamma = {};     ///< light = value ^ gamma.
    std::optional<Primaries> primaries = {};
    std::optional<Cicp> cicp = {};

    [[nodiscard]] bool names_curve() const {
        return cicp || !icc_profile.empty() || srgb_intent || gamma;
    }
};

struct Resolution {
    double x = 1;
    double y = 1;
    bool per_inch = true;  ///< Otherwise only the ratio has a meaning.
};

class Reader;

struct Metadata {
    ColourTags colour = {};
    std::optional<Resolution> resolution = {};
    Exif exif = {};
    /// What only a writer of the same format understands, such as OpenEXR's windows.
    std::any native = {};
    bool native_matters = false;  ///< Whether that holds more than any such file would.
    /// Where that writer finds the file's other channels and parts. The file must outlive it.
    std::any rest = {};
    Exif::Directory georeferencing = {};  ///< A GeoTIFF's fields.
    std::optional<double> no_data = {};
    /// If set, it opens 8-bit grey rows that are 0 where a pixel is missing. The file must outlive
    /// them, and only one thread may read it at a time.
    std::function<std::unique_ptr<Reader>()> open_mask = {};

    [[nodiscard]] bool has_missing_samples() const { return no_data || open_mask; }
    [[nodiscard]] bool is_measured() const { return !georeferencing.empty() || no_data; }
};

/// Describes packed rows of grey or RGB pixels, with alpha last and in the machine's byte order.
struct Info {
    int width = 0;
    int height = 0;
    int channels = 1;  ///< Alpha included.
    Sample sample = Sample::u8;
    Alpha alpha = Alpha::none;
    Metadata metadata = {};
    /// The samples that follow each pixel's channels, by TIFF's code for what they are.
    std::vector<std::uint16_t> bands = {};

    [[nodiscard]] int colours() const { return alpha == Alpha::none ? channels : channels - 1; }
    [[nodiscard]] bool is_float() const { return sample == Sample::f16 || sample == Sample::f32; }
    [[nodiscard]] std::size_t pixel_bytes() const {
        return (channels + bands.size()) * bytes_of(sample);
    }
    [[nodiscard]] std::size_t row_bytes() const { return pixel_bytes() * width; }
    /// Of the channels in so many rows.
    [[nodiscard]] View view(void* data, int rows) const {
        return {data,
                width,
                rows,
                static_cast<std::ptrdiff_t>(pixel_bytes()),
                static_cast<std::ptrdiff_t>(row_bytes()),
                bytes_of(sample)};
    }
};

}  // namespace phasorblur::image
