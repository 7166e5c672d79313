// The conventions by which phones embed depth maps and mattes. Each call adds what it finds, and
// throws as find_portrait_contents() does.
#pragma once

#include "image/jpeg_layout.hpp"
#include "image/portrait_contents.hpp"
#include "image/xmp.hpp"

namespace phasorblur::image {

/// Further pictures in a JPEG's index, each of which says in its own XMP what it is.
void find_apple_portrait(io::InputFile& file, const JpegHeader& header, PortraitContents& contents);
/// Nothing if the XMP of an Apple depth map gives no range.
std::optional<DepthCoding> read_apple_coding(std::string_view xmp, const io::InputFile& file);

/// GDepth and Dynamic Depth, which the JPEG's own XMP describes.
void find_google_portrait(io::InputFile& file, const JpegHeader& header,
                          PortraitContents& contents);

/// The auxiliary images of HEIC and AVIF, in a build that reads those.
void find_heif_portrait(io::InputFile& file, PortraitContents& contents);

/// The region that the Metadata Working Group's schema calls the focus, or else the largest face.
void read_focus_region(std::string_view xmp, const io::InputFile& file, PortraitContents& contents);

/// Copies bytes of the file. `what` is such as "the depth map".
EmbeddedImage copy_embedded(io::InputFile& file, std::uint64_t offset, std::uint64_t size,
                            const std::string& what);

}  // namespace phasorblur::image
