// A TIFF's samples as they are stored, a band of rows at a time.
#pragma once

#include <vector>

#include "image/tiff_session.hpp"

namespace phasorblur::image {

/// A chunk is a scan line, a strip or a tile; of one sample, if the file is planar. A band is a row
/// of them. YCbCr comes as one chunk of 8-bit RGBA.
class TiffChunks {
public:
    /// It reads no more than the first `samples_used` planes.
    TiffChunks(io::InputFile& file, TiffSession<io::InputFile>& session, int samples_used,
               bool ycbcr);

    [[nodiscard]] double bytes() const { return bytes_; }
    [[nodiscard]] std::size_t across() const { return across_; }
    [[nodiscard]] std::size_t width() const { return width_; }
    /// From a pixel's sample to the next pixel's.
    [[nodiscard]] int step() const { return step_; }

    /// Call it for each row in turn.
    void go_to(std::uint32_t y);

    struct Line {
        const std::byte* samples;  ///< Null where a sparse file has left the chunk out.
        int first;
    };
    /// That row of a chunk, for one sample.
    [[nodiscard]] Line line(std::size_t chunk, int sample) const;

private:
    bool read_chunk(std::uint32_t x, std::uint32_t y, int plane, std::byte* to) const;
    void read_ycbcr(std::uint32_t y) const;

    TiffSession<io::InputFile>& session_;
    bool ycbcr_;
    bool tiled_;
    bool planar_;
    bool by_lines_;
    int planes_;
    int step_;
    std::uint32_t width_;
    std::uint32_t height_;
    std::uint32_t across_;
    std::uint64_t pitch_;
    double bytes_;

    Memory band_;
    std::vector<bool> present_;
    std::uint32_t row_ = 0;  // in the band
};

}  // namespace phasorblur::image
