#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "image/info.hpp"
#include "io/input_file.hpp"

namespace phasorblur::image {

/// One of the images in a TIFF stack.
struct Page {
    std::uint64_t offset = 0;       ///< Of its directory.
    std::uint64_t mask_offset = 0;  ///< Of its mask's, or 0.
    double samples = 0;
};

/// How the file holds the pixels. The rows do not show it.
struct Storage {
    int maximum = 0;  ///< What white is stored as, if that is less than the sample's greatest.
    bool palette = false;
    bool lossy = false;
    bool made_floats = false;      ///< From integers, whose numbers they keep.
    int orientation = 1;           ///< The EXIF orientation that has been applied.
    bool cropped = false;          ///< Within a larger display window.
    Point display = {};            ///< That frame's size, if the file has one.
    double pixel_aspect = 1;       ///< A pixel's width over its height, if the file is sure of it.
    Point grown_by = {};           ///< To the left and above, for ReadOptions::reach.
    bool lined_up = false;         ///< With ReadOptions::line_up_with.
    std::vector<Page> pages = {};  ///< All of a stack's, for ReadOptions::keeps_pages.
};

struct ReadOptions {
    /// An OpenEXR channel, such as "Z", to read as a grey image in place of the colours. The end of
    /// its name will do, and it may be in any part.
    std::string channel = {};
    /// Without that, the words by which to find one if there is any, in lower case.
    std::vector<std::string> usual_names = {};
    /// Reads the colours after all, and does not warn that the file's maps are left out.
    bool beside_map = false;
    /// An auxiliary image of a HEIC or AVIF file, to read as a grey image in place of the picture.
    std::optional<std::uint32_t> item = {};
    /// The Metadata::native of an image whose pixels the rows are to line up with.
    std::any line_up_with = {};
    /// For a picture that is only looked at, whose tags nobody will miss.
    bool drops_tags = false;
    /// Otherwise Info::bands is empty, and a warning says what is left out.
    bool keeps_bands = false;
    /// An image that is cropped within a larger display window grows by this many transparent
    /// pixels on each side, as far as that window goes.
    Point reach = {};
    /// The caller will read each of Storage::pages, so no warning says that they are left out.
    bool keeps_pages = false;
    /// One of those, in place of the first.
    std::optional<Page> page = {};
    /// The same for Metadata::rest, which an OpenEXR writer copies.
    bool keeps_rest = false;
    /// An OpenEXR map comes with the picture's alpha, if that is in the same part.
    bool with_alpha = false;
};

/// Decodes an image from top to bottom. Opening one reads only its header, so that the caller can
/// refuse a job before it takes memory. Failures are io::FileError, after which only the destructor
/// may be called. Any one thread may use a reader at a time.
class Reader {
public:
    Reader(const Reader&) = delete;
    Reader& operator=(const Reader&) = delete;
    virtual ~Reader() = default;

    [[nodiscard]] const Info& info() const { return info_; }
    [[nodiscard]] const Storage& storage() const { return storage_; }
    /// What the file holds that the rows will lack. The last row may add more, at the end.
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }
    /// About how much memory reading will take beyond a row or two. A double cannot overflow.
    [[nodiscard]] double buffer_bytes() const { return buffer_bytes_; }

    /// Writes the next row: Info::row_bytes() bytes. The last row also checks the file's end.
    void read_row(std::byte* row) { decode(next_row_++, row); }

    /// Warns once. Not every gain map shows in the picture's own header.
    void leave_out_gain_map() { leave_out("the gain map, which makes it HDR,"); }

protected:
    explicit Reader(const ReadOptions& options = {}) : drops_tags_(options.drops_tags) {}

    /// Sets the size that a header gives, or throws if it is past the limits.
    void set_size(const io::InputFile& file, std::int64_t width, std::int64_t height);

    /// Each warns once, however often it is called. `what` is such as "the XMP".
    void leave_out(const std::string& what);
    void leave_out_tag(const std::string& what) {
        if (!drops_tags_) leave_out(what);
    }
    void leave_out_later_pictures();
    /// After the last row: warns if another picture follows in the file.
    void look_past_end(io::InputFile& file);

    Info info_;
    Storage storage_;
    std::vector<std::string> warnings_;
    double buffer_bytes_ = 0;

private:
    /// Called once for each row, in order.
    virtual void decode(int y, std::byte* row) = 0;

    bool drops_tags_;
    int next_row_ = 0;
};

/// Tells the format by content. Rows come out upright, whatever orientation the file is tagged
/// with. The file must outlive the reader.
std::unique_ptr<Reader> open_reader(io::InputFile& file, const ReadOptions& options = {});

}  // namespace phasorblur::image
