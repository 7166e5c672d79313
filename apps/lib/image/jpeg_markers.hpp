// What a JPEG file holds besides its picture.
#pragma once

#include <string_view>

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

}  // namespace phasorblur::image
