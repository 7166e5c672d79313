// What the boxes of a HEIC or AVIF file say, and libheif 1.15 does not tell (ISO/IEC 23008-12).
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>

namespace phasorblur::image {

struct HeifBoxes {
    /// What an item's `irot` and `imir` properties come to, as an EXIF orientation.
    [[nodiscard]] int orientation_of(std::uint32_t item) const;

    std::map<std::uint32_t, int> orientations;
    std::set<std::uint32_t> tone_maps;  ///< The items that apply a gain map (ISO 21496-1).
    std::size_t size = 0;               ///< Of the boxes that are whole, up to any second file's.
    bool cut_short = false;
    bool has_film = false;      ///< That of a motion photograph.
    bool has_sequence = false;  ///< An animation or a burst.
};

/// What is broken is skipped.
HeifBoxes parse_heif_boxes(std::string_view file);

/// Cuts `file` to its boxes, and leaves each auxiliary image, thumbnail and block of metadata with
/// one owner, the primary image by choice. Since iOS 18, iPhones share those with a tone map, and
/// libheif before 1.18 refuses such a file. Every item's data stays where it is.
void unshare_heif_items(std::string& file, const HeifBoxes& boxes);

}  // namespace phasorblur::image
