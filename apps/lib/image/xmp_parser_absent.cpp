// Stands in for xmp_parser.cpp in a build without Expat.
#include "image/xmp.hpp"

namespace phasorblur::image {

XmpNode parse_xmp(std::string_view /*packet*/, const io::InputFile& file) {
    file.fail("its XMP describes its maps, and this build of phasorblur reads no XMP");
}

}  // namespace phasorblur::image
