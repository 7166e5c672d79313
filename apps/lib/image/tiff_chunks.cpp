#include "image/tiff_chunks.hpp"

#include <algorithm>

namespace phasorblur::image {
namespace {

/// libtiff holds a whole strip or tile as it is stored.
std::uint64_t largest_stored_chunk(const io::InputFile& file, TIFF* tiff) {
    const std::uint32_t count =
        TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
    std::uint64_t largest = 0;
    for (std::uint32_t i = 0; i < count; ++i) {
        const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
        if (size > file.size() || TIFFGetStrileOffset(tiff, i) > file.size() - size)
            file.fail_truncated();
        largest = std::max(largest, size);
    }
    return largest;
}

}  // namespace

TiffChunks::TiffChunks(io::InputFile& file, TiffSession<io::InputFile>& session, int samples_used,
                       bool ycbcr)
    : session_(session), ycbcr_(ycbcr), tiled_(TIFFIsTiled(session.get()) != 0) {
    TIFF* tiff = session.get();
    const auto number = [&](std::uint32_t tag) { return session.field<std::uint32_t>(tag); };
    const int samples = session.field(TIFFTAG_SAMPLESPERPIXEL);
    planar_ = !ycbcr && samples > 1 && session.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    planes_ = planar_ ? samples_used : 1;
    step_ = ycbcr ? 4 : planar_ ? 1 : samples;
    width_ = number(tiled_ && !ycbcr ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    // Scan lines cannot go back and forth between compressed planes, and skip a strip's checksum.
    constexpr std::uint64_t modest_strip = 1 << 20;
    by_lines_ = !tiled_ && !planar_ && !ycbcr && TIFFStripSize64(tiff) > modest_strip;
    const std::uint32_t rows = number(tiled_ ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    height_ = by_lines_ ? 1 : std::min(rows, number(TIFFTAG_IMAGELENGTH));
    pitch_ = ycbcr ? 4ULL * width_ : tiled_ ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
    const double needed = 1.0 * width_ * step_ * session.field(TIFFTAG_BITSPERSAMPLE) / 8;
    session.check(width_ > 0 && height_ > 0 && pitch_ >= needed);
    across_ = (number(TIFFTAG_IMAGEWIDTH) - 1) / width_ + 1;
    const double decoded =
        !ycbcr ? 0 : 3.0 * (tiled_ ? TIFFTileSize64(tiff) : TIFFStripSize64(tiff));
    bytes_ =
        1.0 * pitch_ * height_ * across_ * planes_ + decoded + largest_stored_chunk(file, tiff);
}

void TiffChunks::go_to(std::uint32_t y) {
    row_ = y % height_;
    if (row_ > 0) return;
    const std::size_t chunks = std::size_t{across_} * planes_;
    if (!band_) band_ = untouched(chunks * height_ * pitch_);
    present_.assign(chunks, true);
    if (ycbcr_) return read_ycbcr(y);
    for (std::size_t i = 0; i < chunks; ++i) {
        present_[i] = read_chunk(i / planes_ * width_, y, static_cast<int>(i % planes_),
                                 &band_[i * height_ * pitch_]);
    }
}

bool TiffChunks::read_chunk(std::uint32_t x, std::uint32_t y, int plane, std::byte* to) const {
    TIFF* tiff = session_.get();
    const auto size = static_cast<tmsize_t>(height_ * pitch_);
    const std::uint32_t index =
        tiled_ ? TIFFComputeTile(tiff, x, y, 0, plane) : TIFFComputeStrip(tiff, y, plane);
    int missing = 0;
    if (TIFFGetStrileByteCountWithErr(tiff, index, &missing) == 0 && missing == 0 &&
        TIFFGetStrileOffset(tiff, index) == 0)
        return false;
    session_.check_pixels(tiled_       ? TIFFReadEncodedTile(tiff, index, to, size) > 0
                          : !by_lines_ ? TIFFReadEncodedStrip(tiff, index, to, size) > 0
                                       : TIFFReadScanline(tiff, to, y, 0) > 0);
    return true;
}

/// Only libtiff's RGBA interface rebuilds colour from subsampled chroma.
void TiffChunks::read_ycbcr(std::uint32_t y) const {
    std::array<char, 1024> reason{};
    TIFFRGBAImage image;
    session_.check(TIFFRGBAImageBegin(&image, session_.get(), 1, reason.data()) != 0);
    image.req_orientation = image.orientation;
    image.row_offset = static_cast<int>(y);
    const std::uint32_t rows = std::min(height_, image.height - y);
    const int read =
        TIFFRGBAImageGet(&image, reinterpret_cast<std::uint32_t*>(band_.get()), width_, rows);
    TIFFRGBAImageEnd(&image);
    session_.check_pixels(read != 0);
    if (Endian::native == Endian::big) swap_bytes(band_.get(), rows * pitch_, 4);
}

TiffChunks::Line TiffChunks::line(std::size_t chunk, int sample) const {
    const std::size_t i = chunk * planes_ + (planar_ ? sample : 0);
    return {present_[i] ? &band_[(i * height_ + row_) * pitch_] : nullptr, planar_ ? 0 : sample};
}

}  // namespace phasorblur::image
