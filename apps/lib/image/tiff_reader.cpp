// Reads TIFF through libtiff, a band of rows at a time: one scan line, or a row of strips or tiles.
#include <cmath>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/tiff_session.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

class TiffReader final : public Reader {
public:
    explicit TiffReader(io::InputFile& file) : file_(file), session_(file, "rm") {
        set_size(file_, field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
                 field<std::uint32_t>(TIFFTAG_IMAGELENGTH));
        read_sample_type();
        read_colour_model();
        read_extra_samples();
        read_block_shape();
        read_metadata();
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    template <typename T = std::uint16_t>
    [[nodiscard]] T field(std::uint32_t tag) const {
        T value = 0;
        TIFFGetFieldDefaulted(session_.get(), tag, &value);
        return value;
    }

    void read_sample_type() {
        bits_ = field(TIFFTAG_BITSPERSAMPLE);
        const int format = field(TIFFTAG_SAMPLEFORMAT);
        const bool is_unsigned = format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID;
        if (format == SAMPLEFORMAT_IEEEFP && (bits_ == 16 || bits_ == 32 || bits_ == 64)) {
            info_.sample = bits_ == 16 ? Sample::f16 : Sample::f32;
        } else if (is_unsigned && bits_ >= 1 && bits_ <= 16) {
            info_.sample = bits_ <= 8 ? Sample::u8 : Sample::u16;
        } else {
            file_.fail(std::string(format == SAMPLEFORMAT_INT ? "signed " : "") +
                       std::to_string(bits_) + "-bit samples cannot be read; they must be " +
                       "unsigned with up to 16 bits, or floats with 16, 32 or 64");
        }
    }

    void read_colour_model() {
        TIFF* tiff = session_.get();
        std::uint32_t* version = nullptr;
        if (TIFFGetField(tiff, TIFFTAG_DNGVERSION, &version) != 0) {
            file_.fail("camera raw files cannot be read; develop it first");
        }
        int model = field(TIFFTAG_PHOTOMETRIC);
        if (model == PHOTOMETRIC_YCBCR && field(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG) {
            session_.check(TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) != 0);
            model = PHOTOMETRIC_RGB;
        }
        inverted_ = model == PHOTOMETRIC_MINISWHITE && !info_.is_float();
        stored_colours_ = model == PHOTOMETRIC_RGB ? 3 : 1;
        info_.channels = stored_colours_;
        storage_.palette = model == PHOTOMETRIC_PALETTE;
        if (!storage_.palette && bits_ % 8 != 0) storage_.maximum = (1 << bits_) - 1;
        if (model == PHOTOMETRIC_PALETTE && !info_.is_float()) {
            session_.check(TIFFGetField(tiff, TIFFTAG_COLORMAP, &palette_[0], &palette_[1],
                                        &palette_[2]) != 0);
            info_.channels = 3;
        } else if (model > PHOTOMETRIC_RGB) {
            const char* name = model == PHOTOMETRIC_SEPARATED ? "CMYK"
                               : model == PHOTOMETRIC_YCBCR   ? "YCbCr"
                               : model == PHOTOMETRIC_CIELAB  ? "Lab"
                                                              : "such";
            file_.fail(name + std::string(" images cannot be read; convert it to RGB"));
        }
    }

    void read_extra_samples() {
        samples_ = field(TIFFTAG_SAMPLESPERPIXEL);
        int extras = samples_ - stored_colours_;
        if (extras < 0) file_.fail("the TIFF has fewer samples than colours");
        std::uint16_t count = 0;
        const std::uint16_t* kinds = nullptr;
        TIFFGetFieldDefaulted(session_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
        const int kind = count > 0 ? kinds[0] : EXTRASAMPLE_UNSPECIFIED;
        const bool implied = extras == 1 && session_.has_undeclared_samples();
        if (extras > 0 && (kind != EXTRASAMPLE_UNSPECIFIED || implied)) {
            // Integers are multiplied by alpha after their curve, not in linear light.
            const bool associated = kind == EXTRASAMPLE_ASSOCALPHA;
            divides_by_alpha_ = associated && !info_.is_float();
            info_.alpha = associated && info_.is_float() ? Alpha::premultiplied : Alpha::straight;
            ++info_.channels;
            --extras;
        }
        if (extras > 0) {
            warnings_.push_back("channels that are neither colour nor alpha are left out: " +
                                std::to_string(extras));
        }
    }

    void read_block_shape() {
        TIFF* tiff = session_.get();
        planar_ = samples_ > 1 && field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
        tiled_ = TIFFIsTiled(tiff) != 0;
        block_width_ = tiled_ ? field<std::uint32_t>(TIFFTAG_TILEWIDTH) : info_.width;
        // Scan lines cannot go back and forth between compressed planes.
        const auto rows = field<std::uint32_t>(tiled_ ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
        block_height_ = tiled_ || planar_ ? std::min<std::uint32_t>(rows, info_.height) : 1;
        block_pitch_ = tiled_ ? TIFFTileRowSize64(tiff) : TIFFScanlineSize64(tiff);
        const double needed = 1.0 * block_width_ * (planar_ ? 1 : samples_) * bits_ / 8;
        session_.check(block_width_ > 0 && block_height_ > 0 && block_pitch_ >= needed);
        blocks_across_ = (info_.width - 1) / block_width_ + 1;
        planes_ = planar_ ? samples_used() : 1;

        // libtiff holds a whole strip or tile as it is stored.
        const std::uint32_t count = tiled_ ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
        std::uint64_t largest = 0;
        for (std::uint32_t i = 0; i < count; ++i) {
            const std::uint64_t size = TIFFGetStrileByteCount(tiff, i);
            if (size > file_.size() || TIFFGetStrileOffset(tiff, i) > file_.size() - size) {
                file_.fail_truncated();
            }
            largest = std::max(largest, size);
        }
        buffer_bytes_ = 1.0 * block_pitch_ * block_height_ * blocks_across_ * planes_ + largest;
    }

    void read_metadata() {
        std::uint32_t size = 0;
        const char* profile = nullptr;
        if (TIFFGetField(session_.get(), TIFFTAG_ICCPROFILE, &size, &profile) != 0) {
            info_.metadata.colour.icc_profile.assign(profile, size);
        }
        const ReadAt read_at = [&](std::uint64_t offset, std::size_t count) {
            std::string bytes(count, '\0');
            file_.seek(std::min(offset, file_.size()));
            bytes.resize(file_.read_some(bytes.data(), count));
            return bytes;
        };
        orientation_ = parse_exif(read_at, info_.metadata);
        if (TIFFLastDirectory(session_.get()) == 0) {
            warnings_.emplace_back("only the first image in the file is read");
            // Microscopy programs describe the whole stack there.
            info_.metadata.exif.image.erase(TIFFTAG_IMAGEDESCRIPTION);
        }
    }

    /// The stored colours and alpha.
    [[nodiscard]] int samples_used() const {
        return stored_colours_ + (info_.alpha == Alpha::none ? 0 : 1);
    }

    [[nodiscard]] std::byte* block(std::size_t across, int plane) const {
        return &band_[(across * planes_ + plane) * block_height_ * block_pitch_];
    }

    void read_band(std::uint32_t y) {
        TIFF* tiff = session_.get();
        const auto size = static_cast<tmsize_t>(block_height_ * block_pitch_);
        // NOLINTNEXTLINE(modernize-make-unique): untouched memory costs a broken file nothing.
        if (!band_) band_.reset(new std::byte[size * blocks_across_ * planes_]);
        for (std::uint32_t across = 0; across < blocks_across_; ++across) {
            for (int plane = 0; plane < planes_; ++plane) {
                std::byte* to = block(across, plane);
                if (tiled_) {
                    const auto tile = TIFFComputeTile(tiff, across * block_width_, y, 0, plane);
                    session_.check(TIFFReadEncodedTile(tiff, tile, to, size) > 0);
                } else if (planar_) {
                    const auto strip = TIFFComputeStrip(tiff, y, plane);
                    session_.check(TIFFReadEncodedStrip(tiff, strip, to, size) > 0);
                } else {
                    session_.check(TIFFReadScanline(tiff, to, y, 0) > 0);
                }
            }
        }
    }

    void decode(int y, std::byte* row) override {
        if (y % block_height_ == 0) read_band(y);
        const std::size_t line = y % block_height_ * block_pitch_;
        const bool as_stored = !planar_ && !inverted_ && samples_ == info_.channels &&
                               palette_[0] == nullptr && bits_ == 8 * bytes_of(info_.sample);
        for (std::size_t across = 0; across < blocks_across_; ++across) {
            const std::size_t left = across * block_width_;
            const std::size_t width = std::min<std::size_t>(block_width_, info_.width - left);
            std::byte* to = row + left * info_.pixel_bytes();
            if (as_stored) {
                std::memcpy(to, block(across, 0) + line, width * info_.pixel_bytes());
                continue;
            }
            for (int s = 0; s < samples_used(); ++s) {
                unpack(block(across, planar_ ? s : 0) + line, s, width, to);
            }
        }
        if (divides_by_alpha_) divide_by_alpha(row);
    }

    /// Moves sample `s` of each pixel in a block's line to its place in a row.
    void unpack(const std::byte* line, int s, std::size_t width, std::byte* row) const {
        const int size = bytes_of(info_.sample);
        const bool is_colour = s < stored_colours_;
        for (std::size_t x = 0; x < width; ++x) {
            const std::size_t from = planar_ ? x : x * samples_ + s;
            const std::size_t to = x * info_.channels + (is_colour ? s : info_.channels - 1);
            if (bits_ == 64) {
                store(row, to, static_cast<float>(load<double>(line, from)));
            } else if (info_.is_float()) {
                std::memcpy(row + to * size, line + from * size, size);
            } else if (is_colour && palette_[0] != nullptr) {
                const unsigned index = integer(line, from, bits_);
                for (int c = 0; c < 3; ++c)
                    store_fraction(row, to + c, size, palette_[c][index], 0xffff);
            } else {
                const unsigned most = (1U << bits_) - 1;
                const unsigned value = integer(line, from, bits_);
                store_fraction(row, to, size, is_colour && inverted_ ? most - value : value, most);
            }
        }
    }

    static unsigned integer(const std::byte* line, std::size_t index, int bits) {
        if (bits == 8) return load<std::uint8_t>(line, index);
        return bits == 16 ? load<std::uint16_t>(line, index) : load_bits(line, index, bits);
    }

    void divide_by_alpha(std::byte* row) const {
        const int size = bytes_of(info_.sample);
        for (int x = 0; x < info_.width; ++x, row += info_.pixel_bytes()) {
            const unsigned alpha = integer(row, info_.colours(), 8 * size);
            for (int c = 0; c < info_.colours() && alpha > 0; ++c) {
                store_fraction(row, c, size, std::min(integer(row, c, 8 * size), alpha), alpha);
            }
        }
    }

    io::InputFile& file_;
    TiffSession<io::InputFile> session_;
    int orientation_ = 1;

    // How a pixel is stored.
    int bits_ = 0;
    int samples_ = 0;
    int stored_colours_ = 0;
    bool inverted_ = false;
    bool divides_by_alpha_ = false;
    std::array<const std::uint16_t*, 3> palette_ = {};

    // A block is a scan line, a strip or a tile; of one sample, if the file is planar.
    bool planar_ = false;
    bool tiled_ = false;
    int planes_ = 1;
    std::uint32_t blocks_across_ = 0;
    std::uint32_t block_width_ = 0;
    std::uint32_t block_height_ = 0;
    std::uint64_t block_pitch_ = 0;
    std::unique_ptr<std::byte[]> band_;
};

}  // namespace

std::unique_ptr<Reader> open_tiff(io::InputFile& file, const ReadOptions& /*options*/) {
    auto reader = std::make_unique<TiffReader>(file);
    const int orientation = reader->orientation();
    return make_upright(file, std::move(reader), orientation);
}

}  // namespace phasorblur::image
