// Carries what is not the picture from one OpenEXR file into another, as it is.
#pragma once

#include <ImfHeader.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfMultiPartOutputFile.h>

#include <optional>
#include <vector>

#include "image/exr_streams.hpp"

namespace phasorblur::image {

/// What a reader leaves in Metadata::rest.
struct ExrRest {
    io::InputFile* file;
    int part;               ///< The picture's. All the other parts are copied.
    ChannelNames picture;   ///< Its own names for the picture's channels.
    ChannelNames channels;  ///< The others in that part.
};

/// It reads the file beside the reader, on any thread. The output's first part is the picture's.
class ExrCopier {
public:
    explicit ExrCopier(const ExrRest& rest);

    /// Adds the channels to the picture's part, whose data window holds the input's.
    void add_channels(Imf::Header& header, Imf::FrameBuffer& frame);
    /// Puts this line of them where that frame finds it. They are 0 beyond the input's window.
    void read_line(int line);

    [[nodiscard]] std::vector<Imf::Header> other_parts() const;
    void copy_parts(Imf::MultiPartOutputFile& output);

private:
    ExrRest rest_;
    ExrSource source_;
    std::optional<Imf::MultiPartInputFile> exr_;
    std::optional<Imf::InputPart> part_;
    std::vector<std::uint32_t> row_;  // each channel in turn, with room for any type
};

}  // namespace phasorblur::image
