// A clip that is read a frame at a time.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "video/y4m.hpp"

namespace phasorblur::video {

class Clip {
public:
    /// Y4M, unless it is of `raw` frames. Reads only the header. `file` must outlive it.
    explicit Clip(io::InputFile& file, const std::optional<Frames>& raw = {})
        : file_(file),
          raw_(raw),
          header_(raw ? Y4mHeader{*raw, false, ""} : read_y4m_header(file)) {}

    [[nodiscard]] const Y4mHeader& header() const { return header_; }

    /// Reads the next frame, unless the clip has ended. Throws io::FileError if it breaks off.
    bool next() {
        if (file_.peek(1).empty()) return false;
        if (!raw_) marker_ = read_y4m_marker(file_);
        // The memory is left uninitialised, so a header that claims huge frames commits no pages.
        if (!frame_) frame_.reset(new std::byte[size()]);  // NOLINT(modernize-make-unique)
        file_.read(frame_.get(), size());
        return true;
    }

    /// These are of the frame last read.
    [[nodiscard]] View view() const { return header_.frames.view(frame_.get()); }
    [[nodiscard]] const std::byte* data() const { return frame_.get(); }
    [[nodiscard]] std::size_t size() const {
        return static_cast<std::size_t>(header_.frames.bytes());
    }
    [[nodiscard]] const std::string& marker() const { return marker_; }

private:
    io::InputFile& file_;
    bool raw_;
    Y4mHeader header_;
    std::string marker_;
    std::unique_ptr<std::byte[]> frame_;
};

}  // namespace phasorblur::video
