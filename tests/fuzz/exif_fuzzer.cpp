// Any bytes parse, and what is kept of them fits a JPEG segment and reads back unchanged.
#include <cstdint>
#include <cstdlib>

#include "image/info.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace phasorblur::image;
    Metadata first;
    const int orientation = parse_exif({reinterpret_cast<const char*>(data), size}, first);
    const std::string written = format_exif(first.exif);
    if (orientation < 1 || orientation > 8 || written.size() > 65527) std::abort();

    if (parse_subject_area({reinterpret_cast<const char*>(data), size}).size() > 4) std::abort();

    Metadata second;
    if (parse_exif(written, second) != 1 || format_exif(second.exif) != written) std::abort();
    return 0;
}
