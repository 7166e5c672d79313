#include "image/portrait_contents.hpp"

#include <algorithm>

#include "image/bytes.hpp"
#include "image/exif.hpp"
#include "image/file_format.hpp"
#include "image/portrait_finders.hpp"
#include "io/errors.hpp"

namespace phasorblur::image {
namespace {

void find_jpeg_portrait(io::InputFile& file, PortraitContents& contents) {
    const JpegHeader header = read_jpeg_header(file, 0, file.size());
    find_google_portrait(file, header, contents);
    if (!contents.depth) find_apple_portrait(file, header, contents);
    if (!contents.depth) return;
    for (const std::string& packet : header.xmp_packets) read_focus_region(packet, file, contents);
    contents.subject_area = parse_subject_area(header.exif);
}

}  // namespace

MapRange DepthCoding::range() const {
    return {std::min(at_black, at_white), std::max(at_black, at_white)};
}

bool DepthCoding::is_sound() const {
    constexpr double huge = 1e30;
    const double least = linear_in_distance ? 1 / huge : -huge;
    return at_black >= least && at_black <= huge && at_white >= least && at_white <= huge;
}

EmbeddedImage copy_embedded(io::InputFile& file, std::uint64_t offset, std::uint64_t size,
                            const std::string& what) {
    if (size > most_embedded_bytes)
        file.fail(what + " has over " + std::to_string(most_embedded_bytes >> 20) + " MiB");
    if (offset + size > file.size()) file.fail("the file ends before " + what + " does");
    std::string bytes(size, '\0');
    file.seek(offset);
    file.read(bytes.data(), bytes.size());
    return {std::make_shared<const std::string>(std::move(bytes))};
}

void read_focus_region(std::string_view xmp, const io::InputFile& file,
                       PortraitContents& contents) {
    constexpr std::string_view regions = "http://www.metadataworkinggroup.com/schemas/regions";
    constexpr std::string_view shape = "http://ns.adobe.com/xmp/sType/Area#";
    if (contents.focus_area || !contains(xmp, regions)) return;
    XmpNode root;
    try {
        root = parse_xmp(xmp, file);
    } catch (const io::FileError&) {
        return;  // The maps are of use without it.
    }
    for (const XmpNode* region : root.holders_of(regions, "Area")) {
        const Area area = {
            region->number(shape, "x").value_or(-1), region->number(shape, "y").value_or(-1),
            region->number(shape, "w").value_or(0), region->number(shape, "h").value_or(0)};
        const std::string_view type = region->text(regions, "Type");
        const bool is_largest = !contents.focus_area || area.width > contents.focus_area->width;
        if (type == "Focus" || ((type == "Face" || type == "Pet") && is_largest))
            contents.focus_area = area;
        if (type == "Focus") return;
    }
}

PortraitContents find_portrait_contents(io::InputFile& file) {
    file.seek(0);
    const std::string& format = format_of_contents(file).name;
    PortraitContents contents;
    if (format == "JPEG") find_jpeg_portrait(file, contents);
#ifdef PHASORBLUR_WITH_HEIF
    if (format == "HEIC" || format == "AVIF") find_heif_portrait(file, contents);
#endif
    if (!contents.coding.is_sound())
        file.fail("the range that it gives for its depth map cannot be");
    return contents;
}

}  // namespace phasorblur::image
