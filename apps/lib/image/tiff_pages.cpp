#include "image/tiff_pages.hpp"

namespace phasorblur::image {

bool is_reduced(const TiffSession<io::InputFile>& session) {
    return (session.field<std::uint32_t>(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0;
}

TiffPages find_pages(TiffSession<io::InputFile>& session, std::size_t most) {
    TIFF* tiff = session.get();
    const auto number = [&](std::uint32_t tag) { return session.field<std::uint32_t>(tag); };
    const auto current = [&] {
        return Page{TIFFCurrentDirOffset(tiff), 0,
                    1.0 * number(TIFFTAG_IMAGEWIDTH) * number(TIFFTAG_IMAGELENGTH) *
                        session.field(TIFFTAG_SAMPLESPERPIXEL)};
    };
    TiffPages found{{current()}};
    if (TIFFLastDirectory(tiff) != 0) return found;

    // A pyramid has a mask and an image for each halving.
    constexpr int most_in_a_pyramid = 64;
    for (int others = 0; found.pages.size() < most && TIFFLastDirectory(tiff) == 0;) {
        found.breaks_off = others > most_in_a_pyramid || TIFFReadDirectory(tiff) == 0;
        if (found.breaks_off) break;
        const bool is_mask = (number(TIFFTAG_SUBFILETYPE) & FILETYPE_MASK) != 0 ||
                             session.field(TIFFTAG_PHOTOMETRIC) == PHOTOMETRIC_MASK;
        if (!is_mask && !is_reduced(session)) {
            found.pages.push_back(current());
            others = 0;
            continue;
        }
        ++others;
        found.has_others = true;
        if (!is_reduced(session)) found.pages.back().mask_offset = current().offset;
    }
    session.check(TIFFSetDirectory(tiff, 0) != 0);
    return found;
}

}  // namespace phasorblur::image
