// Any bytes, taken for a GeoTIFF and for a JPEG's segments, parse. A no-data value reads back
// unchanged.
#include <cstdint>
#include <cstdlib>

#include "image/geo_fields.hpp"
#include "image/jpeg_markers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace phasorblur::image;
    const std::string bytes(reinterpret_cast<const char*>(data), size);
    for (const int marker : {0xe1, 0xe2, 0xed, 0xfe}) kind_of_segment(marker, bytes);
    kind_of_segment(0xe2, std::string("MPF") + '\0' + bytes);

    Metadata first;
    parse_geo_fields(reader_of(bytes), first);
    const std::string written = format_exif({geo_fields_of(first), {}, {}, {}});
    Metadata second;
    parse_geo_fields(reader_of(written), second);
    if (second.no_data.has_value() != first.no_data.has_value()) std::abort();
    if (first.no_data && !std::isnan(*first.no_data) && second.no_data != first.no_data)
        std::abort();
    return 0;
}
