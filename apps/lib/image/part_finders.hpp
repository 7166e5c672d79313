// The conventions by which phones store parts. Each call adds what it finds, and throws as
// find_parts() does.
#pragma once

#include "image/jpeg_layout.hpp"
#include "image/parts.hpp"
#include "image/xmp.hpp"

namespace phasorblur::image {

/// Further pictures in a JPEG's index, each of which says in its own XMP what it is.
void find_apple_parts(io::InputFile& file, const JpegHeader& header, Parts& parts);
/// Nothing if the XMP of an Apple depth map gives no range.
std::optional<DepthCoding> read_apple_coding(std::string_view xmp, const io::InputFile& file);

/// GDepth and Dynamic Depth, which the JPEG's own XMP describes.
void find_google_parts(io::InputFile& file, const JpegHeader& header, Parts& parts);

/// The auxiliary images of HEIC and AVIF, in a build that reads those.
void find_heif_parts(io::InputFile& file, Parts& parts);

/// The region that the Metadata Working Group's schema calls the focus, or else the largest face.
void read_focus_region(std::string_view xmp, const io::InputFile& file, Parts& parts);

/// Copies bytes of the file. `what` is such as "the depth map".
Part cut_part(io::InputFile& file, std::uint64_t offset, std::uint64_t size,
              const std::string& what);

}  // namespace phasorblur::image
