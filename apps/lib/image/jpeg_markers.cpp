#include "image/jpeg_markers.hpp"

#include <algorithm>

#include "image/bytes.hpp"
#include "image/exif.hpp"

namespace phasorblur::image {
namespace {

bool lists_more_pictures(std::string_view index) {
    const std::vector<IndexedPicture> pictures = parse_picture_index(index);
    return std::count_if(pictures.begin(), pictures.end(),
                         [](const IndexedPicture& picture) { return !picture.is_preview; }) > 1;
}

bool only_names_an_encoder(std::string_view comment) {
    return starts_with(comment, "Lavc") || starts_with(comment, "CREATOR: gd-jpeg") ||
           starts_with(comment, "Created with ");
}

}  // namespace

std::vector<IndexedPicture> parse_picture_index(std::string_view index) {
    constexpr std::uint16_t entries_tag = 0xb002;
    constexpr std::size_t entry_bytes = 16;
    constexpr unsigned preview = 1;
    const std::string entries = parse_fields(reader_of(index), {entries_tag})[entries_tag].bytes;
    const Endian order = starts_with(index, "II") ? Endian::little : Endian::big;
    const auto word = [&](std::size_t at) { return to_number(entries.substr(at, 4), order); };
    std::vector<IndexedPicture> pictures;
    for (std::size_t at = 0; at + entry_bytes <= entries.size(); at += entry_bytes)
        pictures.push_back({word(at + 8), word(at + 4), (word(at) >> 16 & 0xff) == preview});
    return pictures;
}

JpegSegment kind_of_segment(int marker, std::string_view data) {
    constexpr int app1 = 0xe1, app2 = 0xe2, app13 = 0xed, comment = 0xfe;
    if (marker == app1 && starts_with(data, {"Exif\0\0", 6})) return JpegSegment::exif;
    if (marker == app1 && starts_with(data, "http://ns.adobe.com/x"))
        return contains(data, "hdrgm:") ? JpegSegment::gain_map : JpegSegment::xmp;
    if (marker == app2 && starts_with(data, "urn:iso:std:iso:ts:21496"))
        return JpegSegment::gain_map;
    if (marker == app2 && starts_with(data, {"MPF\0", 4}))
        return lists_more_pictures(data.substr(4)) ? JpegSegment::pictures : JpegSegment::previews;
    if (marker == app13 && contains(data, "8BIM\x04\x04")) return JpegSegment::iptc;
    if (marker == comment && !only_names_an_encoder(data)) return JpegSegment::comment;
    return JpegSegment::other;
}

}  // namespace phasorblur::image
