// Chooses how the frames are compressed.
#pragma once

#include <string>
#include <vector>

#include "video/container.hpp"
#include "video/movie.hpp"

namespace phasorblur::video {

struct CodecRequest {
    const Container* container;
    const Movie* source;  ///< Null if the input is not compressed.
    PixelTraits pixels;   ///< What is to be kept.
    Point size;
    int quality;  ///< From 1 to 100, which is lossless where the codec can be.
};

struct CodecChoice {
    std::string codec;
    std::string pixel_format;
    PixelTraits pixels;
    Arguments arguments;  ///< For the output's first video track.
    std::vector<std::string> warnings;
};

/// The source's own codec, if the container and this ffmpeg have it and it keeps the pixels; or
/// else the one that loses least. Throws an io::FileError about `file` if there is none.
CodecChoice choose_codec(const CodecRequest& request, const std::string& file);

/// Whether decoding gives back exactly what was encoded.
bool is_lossless(const Movie& movie);

}  // namespace phasorblur::video
