#pragma once

#include <memory>
#include <optional>
#include <string>

#include "video/movie.hpp"
#include "video/nut.hpp"

namespace phasorblur::video {

/// A filter for ffmpeg that converts frames to a pixel format. YUV, on either side, has this matrix
/// and range, so only what the format forces is changed.
std::string conversion(const PixelTraits& from, const PixelTraits& to, const std::string& format,
                       Matrix matrix, bool full_range);

/// Every frame of a movie, upright. Every failure is an io::FileError.
class Decoder {
public:
    /// `movie` must outlive it.
    explicit Decoder(const Movie& movie);

    /// YUV and grey are as they were stored. Anything with alpha is RGBA.
    [[nodiscard]] const Frames& frames() const { return frames_; }

    /// The time of the frame that read() will give, in seconds. Nothing at the end.
    std::optional<double> next_time();
    void read(std::byte* frame);
    /// After the end: what ffmpeg said of any damage that it could hide.
    [[nodiscard]] const std::string& complaint() const { return complaint_; }

private:
    /// Calls it. If the pipe has ended early, ffmpeg knows the cause.
    template <typename Read>
    void reading(const Read& read);
    void conclude();

    const Movie& movie_;
    Frames frames_;
    std::unique_ptr<io::Process> process_;
    io::InputFile pipe_;
    std::optional<NutReader> nut_;
    std::optional<double> next_;
    std::optional<double> last_;
    bool ended_ = false;
    std::string complaint_;
};

}  // namespace phasorblur::video
