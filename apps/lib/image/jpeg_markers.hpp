// What a JPEG file holds besides its picture.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace phasorblur::image {

enum class JpegSegment {
    other,  ///< Nothing that would be missed.
    exif,
    xmp,
    iptc,
    comment,
    gain_map,
    pictures,  ///< An index that lists more pictures.
    previews,  ///< One that lists only smaller copies.
};

/// `marker` is the segment's code, such as 0xe1 for APP1.
JpegSegment kind_of_segment(int marker, std::string_view data);

/// An entry in the index of a multi-picture file (MPF), as CIPA DC-007 lays it out.
struct IndexedPicture {
    std::uint64_t offset;  ///< From the start of the index, but 0 for the first picture.
    std::uint64_t size;
    bool is_preview;
};

/// `index` is what follows the segment's signature.
std::vector<IndexedPicture> parse_picture_index(std::string_view index);

}  // namespace phasorblur::image
