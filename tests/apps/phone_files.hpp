// Small files with the layouts that phones write.
#pragma once

#include <string>
#include <vector>

#include "sandbox.hpp"

namespace phasorblur::testing {

/// The file that a picture becomes, at the best quality.
std::string encoded(const std::string& extension, const Picture& picture);

/// Grey blocks of 8 x 8 pixels, which JPEG keeps exactly, with these codes row by row.
Picture blocks(int columns, const Bytes& codes, int channels = 1);
/// The first sample of each such block.
Bytes block_codes(const Picture& picture);
Floats block_values(const Picture& picture);

/// A packet whose one description has these attributes, and then these elements. The schemas of
/// phones are declared, but not with their usual prefixes.
std::string xmp_packet(const std::string& attributes, const std::string& elements = "");
/// That of an Apple disparity map from 1 to 3.55, so that a code is worth 0.01.
std::string apple_disparity_xmp();
std::string base64(const std::string& bytes);
/// With this orientation and, unless it is empty, this subject area.
std::string exif_data(int orientation, const Words& subject_area = {});

/// Each puts segments first in a JPEG file.
std::string with_exif(std::string jpeg, const std::string& exif);
std::string with_xmp(std::string jpeg, const std::string& packet);
/// In pieces, the last one first.
std::string with_extended_xmp(std::string jpeg, const std::string& attributes,
                              const std::string& extension);
/// An index (MPF), and the pictures that it lists at the end.
std::string with_pictures(std::string jpeg, const std::vector<std::string>& pictures);

std::string box(const std::string& type, const std::string& contents);

struct HeifImage {
    Picture picture;
    std::string urn = {};                      ///< What an auxiliary image is.
    std::vector<std::string> properties = {};  ///< Boxes such as `irot`.
    std::string xmp = {};
    std::string exif = {};
};

/// The first image is the primary one. A tone map shares all that it has, as on iPhones.
std::string avif_file(const std::vector<HeifImage>& images, bool has_tone_map = false);

}  // namespace phasorblur::testing
