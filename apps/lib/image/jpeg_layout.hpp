// Where things lie in a JPEG file, which libjpeg does not tell.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "image/jpeg_markers.hpp"
#include "io/input_file.hpp"

namespace phasorblur::image {

/// What comes before a picture's pixels.
struct JpegHeader {
    std::string exif;                      ///< From its TIFF header on.
    std::vector<std::string> xmp_packets;  ///< There should be one, but some phones write more.
    /// The segments that carry the rest of the XMP, without their signature.
    std::vector<std::string> xmp_extensions;
    /// The other pictures in its index, apart from previews, with offsets in the file.
    std::vector<IndexedPicture> pictures;
    std::uint64_t end = 0;
};

/// Each takes a file that can seek, and throws io::FileError if it is damaged or past a limit.
/// This reads no further than the offset `limit`.
JpegHeader read_jpeg_header(io::InputFile& file, std::uint64_t start, std::uint64_t limit);
/// The offset just past the picture.
std::uint64_t find_jpeg_end(io::InputFile& file, const JpegHeader& header);
/// The packet that the header's XMP names as its extension, or an empty one (XMP, part 3).
std::string join_extended_xmp(const io::InputFile& file, const JpegHeader& header);

}  // namespace phasorblur::image
