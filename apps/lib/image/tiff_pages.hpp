// Which of a TIFF's directories are its pages, and which are their masks.
#pragma once

#include <vector>

#include "image/reader.hpp"
#include "image/tiff_session.hpp"

namespace phasorblur::image {

struct TiffPages {
    std::vector<Page> pages;
    bool has_others = false;  ///< Overviews, thumbnails or masks lie among them.
    bool breaks_off = false;  ///< A directory could not be read.
};

/// Whether the current directory is such as a thumbnail, or a level of a pyramid.
bool is_reduced(const TiffSession<io::InputFile>& session);

/// Starts and ends at the first directory, which counts as a page. It stops at `most` pages.
TiffPages find_pages(TiffSession<io::InputFile>& session, std::size_t most);

}  // namespace phasorblur::image
