// EXIF: what a camera says about a picture, in the directories of a TIFF file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace phasorblur::image {

struct Metadata;

/// The fields that stay true of a blurred, upright copy. Thumbnails and maker notes do not: they
/// can hold the sharp picture.
struct Exif {
    struct Field {
        static constexpr std::uint16_t text = 2;
        static constexpr std::uint16_t utf8 = 129;  ///< Exif 3.0's.
        std::uint16_t type = 0;                     ///< TIFF's code for it.
        std::string bytes;                          ///< Little-endian.
    };
    using Directory = std::map<std::uint16_t, Field>;

    Directory image;  ///< Camera, date, author and the like.
    Directory photo;  ///< Exposure and lens.
    Directory interoperability;
    Directory gps;

    [[nodiscard]] bool empty() const { return image.empty() && photo.empty() && gps.empty(); }
    /// Whether it says more than which program wrote the file, and when.
    [[nodiscard]] bool matters() const;
    /// Whether it says that the colours are Adobe RGB, as cameras do in place of a profile.
    [[nodiscard]] bool names_adobe_rgb() const;
    /// Whether it has a camera's exposure time.
    [[nodiscard]] bool is_from_camera() const;
};

/// Gives `size` bytes from `offset` on, or fewer where they lie outside the data.
using ReadAt = std::function<std::string(std::uint64_t offset, std::size_t size)>;

/// Reads EXIF data or a whole TIFF file into `metadata`: its fields, and its resolution if there is
/// none yet. Returns the orientation, from 1 to 8. What is broken is skipped, and what is kept fits
/// in one JPEG segment. `directory` is the offset of a page's, or 0 for the first.
int parse_exif(const ReadAt& read_at, Metadata& metadata, std::uint64_t directory = 0);
int parse_exif(std::string_view data, Metadata& metadata);

/// Where the camera saw its subject, in pixels as they are stored: x and y of the centre, and then
/// nothing, a diameter, or a width and a height. Empty if it does not say.
std::vector<int> parse_subject_area(std::string_view data);

/// Whether a description is one in which a scientific program gives the array's shape and pages.
/// parse_exif() leaves those out.
bool describes_storage(std::string_view description);

/// These fields of a TIFF file's directory, as far as they are whole.
Exif::Directory parse_fields(const ReadAt& read_at, const std::vector<std::uint16_t>& tags,
                             std::uint64_t directory = 0);
ReadAt reader_of(std::string_view data);

/// The data for a PNG or JPEG file.
std::string format_exif(const Exif& exif);

/// The directories that the first one of a little-endian TIFF file points to.
struct ExifBranches {
    std::string bytes;
    std::uint64_t photo_offset = 0;  ///< 0 if there is none.
    std::uint64_t gps_offset = 0;
};

/// Lays them out for the even file offset `start`.
ExifBranches format_exif_branches(const Exif& exif, std::uint64_t start, bool big_tiff);

}  // namespace phasorblur::image
