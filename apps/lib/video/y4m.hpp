// YUV4MPEG2: a line about the clip, and then a line before each packed frame.
#pragma once

#include <string>

#include "io/input_file.hpp"
#include "video/frames.hpp"

namespace phasorblur::video {

struct Y4mHeader {
    Frames frames;
    std::string line;  ///< As it was read, so that a copy keeps the frame rate and all else.
};

/// Throws io::FileError if it is malformed, or its frames are of a kind that cannot be blurred.
Y4mHeader read_y4m_header(io::InputFile& input);

/// The header for such frames, or nothing if Y4M cannot hold them.
std::string y4m_line(const Frames& frames);

/// The line before a frame. Throws io::FileError if anything else is there.
std::string read_y4m_marker(io::InputFile& input);

}  // namespace phasorblur::video
