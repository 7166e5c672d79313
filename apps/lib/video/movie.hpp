// What ffprobe finds in a file of compressed video.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "video/ffmpeg.hpp"
#include "video/frames.hpp"

namespace phasorblur::video {

/// In ffmpeg's words. Each is empty if the file does not say.
struct ColourTags {
    /// The nearest that the library has. Nothing if it is untagged, or none is near.
    [[nodiscard]] std::optional<Matrix> known_matrix() const;
    /// Nothing for the curves of ordinary video, which are all near to sRGB's.
    [[nodiscard]] std::optional<Transfer> known_transfer() const;

    std::string primaries;
    std::string transfer;
    std::string matrix;
    std::string range;
    std::string chroma_location;
};

/// The tag that stands for a matrix.
const char* matrix_tag(Matrix matrix);

/// The frames of a whole clip. Times are in seconds.
struct Extent {
    std::int64_t frames = 0;
    double start = 0;
    double end = 0;  ///< When the last frame is over.
};

struct Movie {
    /// Throws io::FileError if ffmpeg is missing, or finds no video that can be blurred.
    Movie(const std::string& file_name, const char* demuxer_name);

    /// The arguments that make ffmpeg open this file, and nothing else.
    [[nodiscard]] Arguments input() const;
    [[nodiscard]] std::string index() const { return video.text("index"); }
    /// The video's entry that has this key, from its track or else from its first HDR frame.
    [[nodiscard]] Report side_data(const std::string& key) const;
    /// The matrix that it is tagged with, or else the one that players assume.
    [[nodiscard]] Matrix matrix() const;
    /// The file's own word for when its video ends, in seconds; or 0.
    [[nodiscard]] double stated_end() const;
    /// Whole seconds that make all its times positive.
    [[nodiscard]] int lead_in() const;
    /// Reads the whole file, but decodes nothing.
    [[nodiscard]] Extent measure() const;

    std::string name;
    std::string demuxer;
    Report format;
    std::vector<Report> tracks;
    Report video;  ///< The first track of moving pictures.
    std::vector<Report> side_entries;
    ColourTags tags;
    PixelTraits pixels;
    Ratio rate;
    int orientation = 1;  ///< As an EXIF orientation.
};

}  // namespace phasorblur::video
