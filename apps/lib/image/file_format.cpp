#include "image/file_format.hpp"

#include <algorithm>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "io/errors.hpp"

namespace phasorblur::image {
namespace {

using namespace std::string_view_literals;

const std::vector<FileFormat>& all_formats() {
    constexpr Sample u8 = Sample::u8, u16 = Sample::u16, f16 = Sample::f16, f32 = Sample::f32;
    constexpr Alpha straight = Alpha::straight, premultiplied = Alpha::premultiplied;
    constexpr Sample i16 = Sample::i16;
    constexpr unsigned camera_tags = Holds::exif | Holds::resolution;
    // clang-format off
    static const std::vector<FileFormat> formats = {
        {"PNG", {"png"}, {"\x89PNG"}, {u8, u16, u16, u16, u16}, {straight},
         Colours::either, Tagging::all, open_png, create_png, camera_tags},
        {"JPEG", {"jpg", "jpeg", "jpe", "jfif"}, {"\xff\xd8\xff"}, {u8, u8, u8, u8, u8}, {},
         Colours::either, Tagging::icc_profile, open_jpeg, create_jpeg, camera_tags},
        {"WebP", {"webp"}, {"RIFF????WEBP"}, {u8, u8, u8, u8, u8}, {straight},
         Colours::rgb, Tagging::icc_profile, open_webp, create_webp, Holds::exif, {0, 32}},
        {"HEIC", {"heic", "heif", "hif"}, {"????ftyphe", "????ftypmif", "????ftypmsf"},
         {u8, u16, u16, u16, u16}, {straight},
         Colours::rgb, Tagging::icc_profile_or_cicp, open_heif, create_heic, Holds::exif, {0, 56}},
        {"AVIF", {"avif"}, {"????ftypavi"}, {u8, u16, u16, u16, u16}, {straight},
         Colours::rgb, Tagging::icc_profile_or_cicp, open_heif, create_avif, Holds::exif, {0, 56}},
        {"TIFF", {"tif", "tiff"}, {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv},
         {u8, u16, f32, f32, i16}, {straight, premultiplied},
         Colours::either, Tagging::icc_profile, open_tiff, create_tiff,
         camera_tags | Holds::measurements | Holds::halves | Holds::pages},
        {"OpenEXR", {"exr"}, {"v/1\x01"}, {f16, f32, f16, f32, f32}, {premultiplied},
         Colours::either, Tagging::primaries, open_exr, create_exr,
         Holds::resolution | Holds::native, {17, 0}},
        {"PFM", {"pfm"}, {"PF", "Pf"}, {f32, f32, f32, f32, f32}, {},
         Colours::either, Tagging::none, open_pfm, create_pfm},
        {"PNM", {"pnm"}, {"P1", "P4"}, {u8, u16, u16, u16, u16}, {},
         Colours::either, Tagging::none, open_pnm, create_pnm},
        {"PGM", {"pgm"}, {"P2", "P5"}, {u8, u16, u16, u16, u16}, {},
         Colours::grey, Tagging::none, open_pnm, create_pnm},
        {"PPM", {"ppm"}, {"P3", "P6"}, {u8, u16, u16, u16, u16}, {},
         Colours::rgb, Tagging::none, open_pnm, create_pnm},
        {"PAM", {"pam"}, {"P7"}, {u8, u16, u16, u16, u16}, {straight},
         Colours::either, Tagging::none, open_pnm, create_pam},
    };
    // clang-format on
    return formats;
}

/// The name of a common format that no build reads, or null.
const char* foreign_format(std::string_view head) {
    constexpr std::array<io::Signature, 15> signatures = {{{0, "GIF8", "GIF"},
                                                           {0, "\x89HDF", "HDF5"},
                                                           {0, "\x93NUMPY", "NumPy"},
                                                           {0, "XISF", "XISF"},
                                                           {4, "jP  ", "JPEG 2000"},
                                                           {0, "\x1f\x8b", "Gzip"},
                                                           {0, "BM", "BMP"},
                                                           {0, "8BPS", "Photoshop"},
                                                           {0, "#?R", "Radiance HDR"},
                                                           {0, "\xff\x0a", "JPEG XL"},
                                                           {4, "JXL ", "JPEG XL"},
                                                           {4, "ftypcrx", "Camera raw"},
                                                           {0, "FUJIFILM", "Camera raw"},
                                                           {0, "IIRO", "Camera raw"},
                                                           {0, "IIU", "Camera raw"}}};
    return io::name_by_signature(head, signatures);
}

/// In lower case and without its dot.
std::string bare_extension(std::string_view extension) {
    return in_lower_case(extension.substr(starts_with(extension, ".") ? 1 : 0));
}

constexpr const char* fits_advice =
    "; convert it to a TIFF of floats and back, or give phasorblur.blur() in Python the array that "
    "astropy.io.fits reads";

std::string not_built(const FileFormat& format) {
    return "this build of phasorblur has no " + format.name + " codec";
}

}  // namespace

std::vector<const FileFormat*> available_formats() {
    std::vector<const FileFormat*> available;
    for (const FileFormat& format : all_formats()) {
        if (format.open != nullptr) available.push_back(&format);
    }
    return available;
}

std::string list_extensions() {
    std::string list;
    for (const FileFormat* format : available_formats()) {
        list += (list.empty() ? "" : ", ") + format->extensions.front();
    }
    return list;
}

const FileFormat* find_format(std::string_view extension) {
    const std::string wanted = bare_extension(extension);
    for (const FileFormat& format : all_formats()) {
        if (std::count(format.extensions.begin(), format.extensions.end(), wanted) == 0) continue;
        if (format.create == nullptr) throw io::UsageError(not_built(format));
        return &format;
    }
    return nullptr;
}

const FileFormat& format_of_path(const std::string& path) {
    if (const std::size_t dot = path.rfind('.'); dot != std::string::npos) {
        if (const FileFormat* format = find_format(path.substr(dot))) return *format;
        const std::string extension = bare_extension(path.substr(dot));
        if (extension == "fits" || extension == "fit" || extension == "fts" || extension == "fz")
            throw io::UsageError(path + ": FITS files cannot be read or written" + fits_advice);
    }
    throw io::UsageError(path + ": the extension must be one of " + list_extensions());
}

const FileFormat* format_that_starts(std::string_view head) {
    const auto fits = [](char wanted, char byte) { return wanted == '?' || wanted == byte; };
    for (const FileFormat& format : all_formats()) {
        for (const std::string_view signature : format.signatures) {
            if (head.size() >= signature.size() &&
                std::equal(signature.begin(), signature.end(), head.begin(), fits))
                return &format;
        }
    }
    return nullptr;
}

const FileFormat& format_of_contents(io::InputFile& file) {
    const std::string_view head = file.peek(12);
    if (head.empty()) file.fail("the file is empty");
    if (const FileFormat* format = format_that_starts(head)) {
        if (format->open == nullptr) file.fail(not_built(*format));
        return *format;
    }
    if (starts_with(head, "SIMPLE  ="))
        file.fail("FITS files cannot be read" + std::string(fits_advice));
    const char* foreign = foreign_format(head);
    file.fail((foreign != nullptr ? foreign + std::string(" files cannot be read")
                                  : "not an image in a known format") +
              "; the formats are " + list_extensions());
}

}  // namespace phasorblur::image
