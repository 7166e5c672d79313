// A clip that is read a frame at a time.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "video/decoder.hpp"
#include "video/y4m.hpp"

namespace phasorblur::video {

/// Times are in seconds, and are all 0 in a clip that has no frame rate. Every failure is an
/// io::FileError.
class Clip {
public:
    /// Y4M or compressed video, unless it is of `raw` frames. Reads only the header. `file` must
    /// outlive it.
    explicit Clip(io::InputFile& file, const std::optional<Frames>& raw = {});
    Clip(const Clip&) = delete;
    Clip& operator=(const Clip&) = delete;

    [[nodiscard]] const Frames& frames() const { return header_.frames; }
    /// With the matrix and the curve that it is tagged with, and its own range unless one is given.
    [[nodiscard]] Layout layout(std::optional<bool> full_range) const;
    /// What a copy starts with. Empty for raw frames, and for those that Y4M cannot hold.
    [[nodiscard]] const std::string& y4m_header() const { return header_.line; }
    /// Null unless it is compressed.
    [[nodiscard]] const Movie* movie() const { return movie_ ? &*movie_ : nullptr; }
    /// Nothing for a pipe. It may read through the file.
    [[nodiscard]] std::optional<Extent> measure() const;

    /// Of the frame that next() will read. Nothing at the end.
    std::optional<double> next_time();
    /// Reads the next frame, unless the clip has ended.
    bool next();
    /// How much has been read, from 0 to 1, if that is known.
    [[nodiscard]] std::optional<double> fraction_read() const;
    /// After the end: what was said of any damage that the decoder could hide.
    [[nodiscard]] std::string complaint() const { return decoder_ ? decoder_->complaint() : ""; }

    /// These are of the frame last read.
    [[nodiscard]] double time() const { return time_; }
    [[nodiscard]] View view() const { return frames().view(frame_.get()); }
    [[nodiscard]] const std::byte* data() const { return frame_.get(); }
    [[nodiscard]] std::size_t size() const { return static_cast<std::size_t>(frames().bytes()); }
    [[nodiscard]] const std::string& marker() const { return marker_; }

private:
    io::InputFile& file_;
    bool raw_;
    std::optional<std::uint64_t> file_bytes_;
    std::optional<Movie> movie_;
    std::optional<Decoder> decoder_;
    Y4mHeader header_;
    std::string marker_;
    std::unique_ptr<std::byte[]> frame_;
    std::int64_t count_ = 0;
    double time_ = 0;
};

}  // namespace phasorblur::video
