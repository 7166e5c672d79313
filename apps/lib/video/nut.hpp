// NUT is the container in which ffmpeg can pipe raw frames with their exact times. This is as much
// of its version 3 as one stream of video needs.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "io/input_file.hpp"
#include "video/frames.hpp"

namespace phasorblur::video {

/// Reads what ffmpeg has just written, and so skips the checksums. Throws io::FileError.
class NutReader {
public:
    /// Reads the headers. `input` must outlive it.
    explicit NutReader(io::InputFile& input);

    [[nodiscard]] Point size() const { return size_; }
    [[nodiscard]] Ratio pixel_aspect() const { return pixel_aspect_; }

    /// Reads up to the next frame's samples, and gives its time in seconds. Nothing at the end.
    std::optional<double> begin_frame();
    void read_frame(std::byte* frame, std::size_t bytes);

private:
    /// What a frame's first byte stands for.
    struct FrameCode {
        std::uint64_t flags = 0;
        std::int64_t time_step = 0;
        std::uint64_t size_factor = 1;
        std::uint64_t size = 0;
        std::uint64_t prefix = 0;  ///< 0 unless the first bytes are left out, as for sound.
    };

    void read_packet();
    void read_main_header(io::InputFile& packet);
    void read_stream_header(io::InputFile& packet);

    io::InputFile& input_;
    std::vector<FrameCode> codes_;
    double tick_ = 0;  // in seconds
    int short_time_bits_ = 0;
    Point size_;
    Ratio pixel_aspect_;
    std::int64_t time_ = 0;  // in ticks
    FrameCode frame_;
};

/// What goes before the first frame. The frames are planar YUV, grey, or RGB with red first.
std::string nut_header(const Frames& frames, Ratio tick);
/// What goes before each frame. Its time is in ticks, from 0.
std::string nut_marker(std::uint64_t time, std::uint64_t bytes);

}  // namespace phasorblur::video
