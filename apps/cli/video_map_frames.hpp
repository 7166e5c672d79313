// Reads the maps for a clip in turn, from one picture, a folder of pictures or another clip.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/focus_job.hpp"
#include "video/clip.hpp"

namespace phasorblur::cli {

/// Every failure is an io::FileError.
class MapFrames {
public:
    /// For the frames of `video`. The arguments outlive it. If it `is_quiet` it gives no warnings.
    MapFrames(const std::string& path, const FocusSettings& settings, const video::Clip& video,
              bool is_quiet);

    [[nodiscard]] const io::InputFile& file() const { return file_; }
    /// One picture, which is for every frame.
    [[nodiscard]] bool is_still() const { return !clip_ && pictures_.empty(); }
    [[nodiscard]] bool is_piped() const { return clip_ && !file_.is_regular(); }
    /// Null unless they are a clip.
    [[nodiscard]] video::Clip* clip() { return clip_ ? &*clip_ : nullptr; }
    /// A folder's times are 0.
    [[nodiscard]] std::optional<video::Extent> measure() const;

    /// Reads the next map, unless there are no more.
    bool next();
    /// Of the map last read: one channel, which lies as the video is shown.
    [[nodiscard]] ConstView values() const { return values_; }
    [[nodiscard]] const MapFormat& format() const { return format_; }
    [[nodiscard]] double bytes() const { return bytes_; }

private:
    void open_clip();
    void read_frame();
    void read_picture(io::InputFile& file);
    void hold(image::Reader& reader);
    void warn_of(const std::string& warning);

    const FocusSettings& settings_;
    Point frame_size_;
    int video_orientation_;
    bool is_quiet_;
    std::vector<std::string> pictures_;  // of a folder
    io::InputFile file_;                 // only a name, for a folder
    std::optional<video::Clip> clip_;
    std::optional<MapChannel> channel_;
    int clip_orientation_ = 1;
    std::size_t count_ = 0;
    std::vector<std::byte> held_;
    ConstView values_;
    MapFormat format_;
    double bytes_ = 0;
};

/// `map`; or, if that is a folder with a clip, a picture or a folder named as `video` is, that one.
/// Throws io::FileError if there are several, or if there is none and it `must_be_named`.
std::string maps_for_clip(const std::string& video, const std::string& map, bool must_be_named);

/// Whether a file holds Y4M or compressed video. Its first bytes remain to be read.
bool holds_video(io::InputFile& file);

}  // namespace phasorblur::cli
