// Apple's disparity and portrait matte. The schema is unpublished: its names are those in iPhones'
// files, and the formats' codes are Core Video's.
#include <algorithm>

#include "image/bytes.hpp"
#include "image/portrait_finders.hpp"

namespace phasorblur::image {
namespace {

constexpr std::string_view apple_pixels = "http://ns.apple.com/pixeldatainfo/1.0";

enum class AppleImage { other, disparity, distance, matte };

AppleImage kind_of_apple_image(const XmpNode& xmp) {
    const std::string_view type = xmp.text(apple_pixels, "AuxiliaryImageType");
    const std::string_view subtype = xmp.text(apple_pixels, "AuxiliaryImageSubType");
    if (contains(type, "portraiteffectsmatte") || subtype == "portraiteffectsmatte")
        return AppleImage::matte;
    // Mattes of skin, hair and sky call themselves depth too, but were never floats.
    const double format = xmp.number(apple_pixels, "NativeFormat").value_or(0);
    const auto is = [&](std::string_view code) {
        return format == static_cast<double>(to_number(code, Endian::big));
    };
    if (is("hdep") || is("fdep")) return AppleImage::distance;
    if (is("hdis") || is("fdis") || type == "disparity") return AppleImage::disparity;
    const bool has_range = xmp.find(apple_pixels, "FloatMaxValue") != nullptr;
    return type == "depth" && subtype.empty() && has_range ? AppleImage::distance
                                                           : AppleImage::other;
}

std::optional<DepthCoding> apple_coding(const XmpNode& xmp, const io::InputFile& file) {
    if (xmp.find(apple_pixels, "FloatMaxValue") == nullptr) return std::nullopt;
    const std::optional<double> least = xmp.number(apple_pixels, "FloatMinValue");
    const std::optional<double> most = xmp.number(apple_pixels, "FloatMaxValue");
    if (!least || !most) file.fail("the range of its depth map is not two numbers");
    DepthCoding coding{*least, *most};
    if (kind_of_apple_image(xmp) == AppleImage::distance) coding = {1 / *least, 1 / *most, true};
    coding.codes = {xmp.number(apple_pixels, "IntMinValue").value_or(0),
                    xmp.number(apple_pixels, "IntMaxValue").value_or(-1)};
    return coding;
}

}  // namespace

std::optional<DepthCoding> read_apple_coding(std::string_view xmp, const io::InputFile& file) {
    if (!contains(xmp, apple_pixels)) return std::nullopt;
    return apple_coding(parse_xmp(xmp, file), file);
}

void find_apple_portrait(io::InputFile& file, const JpegHeader& header,
                         PortraitContents& contents) {
    constexpr std::size_t most_pictures = 32;
    for (std::size_t i = 0; i < std::min(header.pictures.size(), most_pictures); ++i) {
        const auto [offset, size, is_preview] = header.pictures[i];
        const std::string name = "picture " + std::to_string(i + 2) + " of its index";
        if (offset + size > file.size()) file.fail("the file ends before " + name + " does");
        file.seek(offset);
        if (file.peek(2) != "\xff\xd8") file.fail(name + " is not where the index says");
        const std::uint64_t limit = offset + std::min<std::uint64_t>(size, most_embedded_bytes);
        const std::vector<std::string> packets = read_jpeg_header(file, offset, limit).xmp_packets;
        if (packets.empty()) continue;
        contents.has_gain_map |= contains(packets[0], "http://ns.apple.com/HDRGainMap");
        if (!contains(packets[0], apple_pixels)) continue;

        const XmpNode xmp = parse_xmp(packets[0], file);
        const AppleImage kind = kind_of_apple_image(xmp);
        if (kind == AppleImage::other) continue;
        contents.convention = "Apple";
        if (kind == AppleImage::matte && !contents.matte) {
            contents.matte = copy_embedded(file, offset, size, "the matte");
        } else if (kind != AppleImage::matte && !contents.depth) {
            contents.depth = copy_embedded(file, offset, size, "the depth map");
            const std::optional<DepthCoding> coding = apple_coding(xmp, file);
            if (!coding && kind == AppleImage::distance) file.fail("its depth map has no range");
            contents.coding = coding.value_or(DepthCoding{});
        }
    }
}

}  // namespace phasorblur::image
