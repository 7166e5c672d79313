// The kinds of file that hold compressed video.
#pragma once

#include <string>
#include <string_view>

#include "io/input_file.hpp"

namespace phasorblur::video {

/// ffmpeg's demuxer for a file with these first bytes, which remain to be read; or null. Only
/// formats that hold their own media are known, so ffmpeg is never led to open a playlist.
const char* find_demuxer(io::InputFile& file);

/// One that can be written. Its lists are of ffmpeg's names for codecs, as is_among() reads them.
struct Container {
    const char* extensions;
    const char* muxer;
    const char* usual_video;  ///< In order of preference.
    const char* other_video;  ///< Used only if the input has it too.
    const char* audio;
    const char* audio_encoder;  ///< For any other sound.
    const char* subtitles;
    const char* subtitle_encoder;  ///< For any other subtitles that are text. May be null.

    [[nodiscard]] bool is(const std::string& muxers) const;
};

/// For an extension in lower case, with or without its dot; or null.
const Container* find_container(const std::string& extension);
/// "mp4, mov, …", for messages.
std::string list_containers();

}  // namespace phasorblur::video
