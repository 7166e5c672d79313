// Reads TIFF through libtiff: what the samples mean, and their way into rows.
#include <cmath>

#include "image/alpha.hpp"
#include "image/codecs.hpp"
#include "image/geo_fields.hpp"
#include "image/tiff_chunks.hpp"
#include "image/tiff_pages.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

class TiffReader final : public Reader {
public:
    TiffReader(io::InputFile& file, const ReadOptions& options)
        : Reader(options), file_(file), session_(file, "rm") {
        if (options.page)
            session_.check(TIFFSetSubDirectory(session_.get(), options.page->offset) != 0);
        refuse_raw();
        page_ = options.page ? *options.page : look_at_pages(options.keeps_pages);
        set_size(file_, session_.field<std::uint32_t>(TIFFTAG_IMAGEWIDTH),
                 session_.field<std::uint32_t>(TIFFTAG_IMAGELENGTH));
        read_metadata();
        read_sample_type();
        const bool ycbcr = read_colour_model();
        read_extra_samples(options.keeps_bands);
        settle_no_data();
        settle_description(options.page || !storage_.pages.empty());
        buffer_bytes_ = chunks_.emplace(file_, session_, samples_used(), ycbcr).bytes();
        session_.check(true);  // Forgets complaints about tags.
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    [[nodiscard]] std::string read_at(std::uint64_t offset, std::size_t count) const {
        file_.seek(std::min(offset, file_.size()));
        std::string bytes(std::min<std::uint64_t>(count, file_.size()), '\0');
        bytes.resize(file_.read_some(bytes.data(), bytes.size()));
        return bytes;
    }

    /// Cameras put a small picture first, where other readers will find it.
    void refuse_raw() const {
        constexpr int linear_raw = 34892;
        const int model = session_.field(TIFFTAG_PHOTOMETRIC);
        std::uint16_t count = 0;
        void* values = nullptr;
        if (model == PHOTOMETRIC_CFA || model == linear_raw || read_at(8, 3) == "CR\2" ||
            TIFFGetField(session_.get(), TIFFTAG_DNGVERSION, &values) != 0 ||
            (is_reduced(session_) &&
             TIFFGetField(session_.get(), TIFFTAG_SUBIFD, &count, &values) != 0))
            file_.fail("camera raw files cannot be read; develop it first");
    }

    /// Returns the first.
    Page look_at_pages(bool keeps_pages) {
        const TiffPages found = find_pages(session_, keeps_pages ? SIZE_MAX : 2);
        has_pages_ = found.pages.size() > 1;
        has_overviews_ = found.has_others;
        if ((has_pages_ || found.breaks_off) && is_reduced(session_))
            file_.fail("its first image is only a thumbnail; save the full one by itself");
        if (has_pages_ && keeps_pages) storage_.pages = found.pages;
        if (has_pages_ && !keeps_pages)
            warnings_.emplace_back(
                "only the first image in the file is read; a TIFF output holds them all");
        if (found.breaks_off)
            leave_out("whatever follows page " + std::to_string(found.pages.size()) +
                      " cannot be read, and");
        return found.pages.front();
    }

    void read_metadata() {
        Metadata& metadata = info_.metadata;
        std::uint32_t size = 0;
        const char* data = nullptr;
        const auto has = [&](std::uint32_t tag) {
            return TIFFGetField(session_.get(), tag, &size, &data) != 0;
        };
        if (has(TIFFTAG_ICCPROFILE)) metadata.colour.icc_profile.assign(data, size);
        if (has(TIFFTAG_XMLPACKET)) leave_out_tag("the XMP");
        if (has(TIFFTAG_RICHTIFFIPTC)) leave_out_tag("the IPTC record");
        if (session_.field<std::uint32_t>(TIFFTAG_IMAGEDEPTH) > 1) leave_out_later_pictures();

        const ReadAt reader = [this](std::uint64_t at, std::size_t count) {
            return read_at(at, count);
        };
        orientation_ = parse_exif(reader, metadata, page_.offset);
        parse_geo_fields(reader, metadata, page_.offset);
        if (!metadata.georeferencing.empty())
            orientation_ = 1;  // Georeferencing is of the stored rows.
        if (page_.mask_offset == 0) return;
        metadata.open_mask = [&file = file_, page = Page{page_.mask_offset},
                              size = Point{info_.width, info_.height}, orientation = orientation_] {
            return open_mask(file, page, size, orientation);
        };
    }

    static std::unique_ptr<Reader> open_mask(io::InputFile& file, Page page, Point size,
                                             int orientation) {
        ReadOptions options;
        options.page = page;
        file.seek(0);
        auto mask = std::make_unique<TiffReader>(file, options);
        const Info& info = mask->info();
        if (info.width != size.x || info.height != size.y || info.pixel_bytes() != 1)
            file.fail("its mask is not one of up to 8 bits for each pixel");
        return make_upright(file, std::move(mask), orientation);
    }

    /// Microscopy programs give a stack's axes in its description. That stays true only of a whole
    /// stack whose pages are written as they were stored.
    void settle_description(bool is_kept_page) {
        const char* text = nullptr;
        if (TIFFGetField(session_.get(), TIFFTAG_IMAGEDESCRIPTION, &text) == 0) return;
        Exif::Directory& fields = info_.metadata.exif.image;
        if (has_pages_ && !is_kept_page) fields.erase(TIFFTAG_IMAGEDESCRIPTION);
        if (!describes_storage(text)) return;

        const int samples = session_.field(TIFFTAG_SAMPLESPERPIXEL);
        const bool same_pixels =
            (samples == 1 || session_.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG) &&
            samples == samples_used() && !storage_.palette && orientation_ == 1;
        // OME also gives the samples' type, each page's directory, and by a UUID the file's name.
        const bool is_ome = contains(text, "<OME");
        const bool suits_ome =
            bits_ == 8 * bytes_of(info_.sample) && !has_overviews_ && !contains(text, "<UUID");
        if (is_kept_page && same_pixels && (suits_ome || !is_ome)) {
            fields[TIFFTAG_IMAGEDESCRIPTION] = {Exif::Field::text, text + std::string(1, '\0')};
        } else if (is_ome || is_kept_page) {
            leave_out_tag(is_ome ? "the OME description" : "the description of the stack's axes");
        } else if (!has_pages_ &&
                   (starts_with(text, "ImageJ=") || contains(text, "\"truncated\": true"))) {
            warnings_.emplace_back(
                "its later pages have no directories, so only the first image is read; save it as "
                "BigTIFF or OME-TIFF");
        }
    }

    void read_sample_type() {
        bits_ = session_.field(TIFFTAG_BITSPERSAMPLE);
        const int format = session_.field(TIFFTAG_SAMPLEFORMAT);
        const bool is_unsigned = format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID;
        if (format == SAMPLEFORMAT_IEEEFP && (bits_ == 16 || bits_ == 32 || bits_ == 64)) {
            info_.sample = bits_ == 16 ? Sample::f16 : Sample::f32;
        } else if (is_unsigned && bits_ >= 1 && bits_ <= 16) {
            info_.sample = bits_ <= 8 ? Sample::u8 : Sample::u16;
        } else if (format == SAMPLEFORMAT_INT && (bits_ == 8 || bits_ == 16)) {
            info_.sample = Sample::i16;
        } else {
            file_.fail(std::string(format == SAMPLEFORMAT_INT ? "signed " : "") +
                       std::to_string(bits_) + "-bit samples cannot be read; they must be " +
                       "integers with up to 16 bits, or floats with 16, 32 or 64");
        }
        // Codes are stretched to the whole range, but measurements keep their numbers.
        most_ =
            bits_ > 8 && info_.metadata.is_measured() ? 0xffff : (1U << std::min(bits_, 16)) - 1;
    }

    [[nodiscard]] bool is_unsigned() const {
        return info_.sample == Sample::u8 || info_.sample == Sample::u16;
    }

    /// Returns whether the decoder gives YCbCr.
    bool read_colour_model() {
        TIFF* tiff = session_.get();
        int model = session_.field(TIFFTAG_PHOTOMETRIC);
        const int compression = session_.field(TIFFTAG_COMPRESSION);
        storage_.lossy = compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG;
        if (model == PHOTOMETRIC_MASK) model = PHOTOMETRIC_MINISBLACK;
        if (model == PHOTOMETRIC_YCBCR && compression == COMPRESSION_JPEG &&
            session_.field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG) {
            session_.check(TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) != 0);
            model = PHOTOMETRIC_RGB;
        }
        const bool ycbcr = model == PHOTOMETRIC_YCBCR && bits_ == 8 && is_unsigned() &&
                           session_.field(TIFFTAG_SAMPLESPERPIXEL) == 3;
        inverted_ = model == PHOTOMETRIC_MINISWHITE && is_unsigned();
        stored_colours_ = model == PHOTOMETRIC_RGB || ycbcr ? 3 : 1;
        info_.channels = stored_colours_;
        storage_.palette = model == PHOTOMETRIC_PALETTE;
        if (!storage_.palette && most_ != 0xff && most_ != 0xffff)
            storage_.maximum = static_cast<int>(most_);
        if (model == PHOTOMETRIC_PALETTE && is_unsigned()) {
            session_.check(TIFFGetField(tiff, TIFFTAG_COLORMAP, &palette_[0], &palette_[1],
                                        &palette_[2]) != 0);
            info_.channels = 3;
        } else if (model > PHOTOMETRIC_RGB && !ycbcr) {
            const char* name = model == PHOTOMETRIC_SEPARATED ? "CMYK"
                               : model == PHOTOMETRIC_CIELAB  ? "Lab"
                                                              : "such";
            file_.fail(name + std::string(" images cannot be read; convert it to RGB"));
        }
        return ycbcr;
    }

    void read_extra_samples(bool keeps_bands) {
        const int extras = session_.field(TIFFTAG_SAMPLESPERPIXEL) - stored_colours_;
        if (extras < 0) file_.fail("the TIFF has fewer samples than colours");
        std::uint16_t count = 0;
        const std::uint16_t* listed = nullptr;
        TIFFGetFieldDefaulted(session_.get(), TIFFTAG_EXTRASAMPLES, &count, &listed);
        std::vector<std::uint16_t> kinds(listed, listed + count);
        kinds.resize(extras, EXTRASAMPLE_UNSPECIFIED);
        const bool implied =
            extras == 1 && session_.has_undeclared_samples() && !info_.metadata.is_measured();
        if (extras > 0 && (kinds[0] != EXTRASAMPLE_UNSPECIFIED || implied)) {
            // Integers are multiplied by alpha after their curve, not in linear light.
            const bool associated = kinds[0] == EXTRASAMPLE_ASSOCALPHA;
            divides_by_alpha_ = associated && is_unsigned();
            info_.alpha = associated && !is_unsigned() ? Alpha::premultiplied : Alpha::straight;
            ++info_.channels;
            kinds.erase(kinds.begin());
        }
        if (keeps_bands) {
            info_.bands = kinds;
        } else if (!kinds.empty()) {
            warnings_.push_back("channels that are neither colour nor alpha are left out: " +
                                std::to_string(kinds.size()));
        }
    }

    /// Converts the no-data value to the rows' sample type, and sets what a sparse file's missing
    /// chunks hold.
    void settle_no_data() {
        std::optional<double>& no_data = info_.metadata.no_data;
        if (!no_data) return;
        if (info_.is_float()) {
            // Halves are read as floats, which can hold any no-data value.
            widens_halves_ = info_.sample == Sample::f16;
            info_.sample = Sample::f32;
            store(missing_sample_.data(), 0, static_cast<float>(*no_data));
            return;
        }
        const double least = is_unsigned() ? 0 : -32768;
        if (storage_.palette || *no_data != std::floor(*no_data) || *no_data < least ||
            *no_data > (is_unsigned() ? most_ : 32767)) {
            leave_out("the no-data value, which is no value of its colours,");
            no_data.reset();
        } else if (is_unsigned()) {
            store_code(missing_sample_.data(), 0, static_cast<unsigned>(*no_data), true);
            no_data = integer(missing_sample_.data(), 0, 8 * bytes_of(info_.sample));
        } else {
            store(missing_sample_.data(), 0, static_cast<std::int16_t>(*no_data));
        }
    }

    /// The stored colours, alpha and bands.
    [[nodiscard]] int samples_used() const {
        return stored_colours_ + info_.channels - info_.colours() +
               static_cast<int>(info_.bands.size());
    }

    void decode(int y, std::byte* row) override {
        TiffChunks& chunks = chunks_.value();
        chunks.go_to(y);
        const bool as_stored = chunks.step() == samples_used() && !inverted_ && !storage_.palette &&
                               bits_ == 8 * bytes_of(info_.sample);
        for (std::size_t chunk = 0; chunk < chunks.across(); ++chunk) {
            const std::size_t left = chunk * chunks.width();
            const std::size_t width = std::min(chunks.width(), info_.width - left);
            std::byte* to = row + left * info_.pixel_bytes();
            if (const std::byte* whole = chunks.line(chunk, 0).samples;
                as_stored && whole != nullptr) {
                std::memcpy(to, whole, width * info_.pixel_bytes());
                continue;
            }
            for (int s = 0; s < samples_used(); ++s)
                unpack(chunks.line(chunk, s), chunks.step(), s, width, to);
        }
        if (divides_by_alpha_) divide_by_alpha(row, info_);
    }

    /// Moves sample `s` of each pixel in a chunk's line to its place in a row.
    void unpack(TiffChunks::Line line, int step, int s, std::size_t width, std::byte* row) const {
        const int size = bytes_of(info_.sample);
        const bool is_colour = s < stored_colours_;
        const bool is_alpha = s == stored_colours_ && info_.alpha != Alpha::none;
        const int to = is_colour ? s : s - stored_colours_ + info_.colours();
        for (std::size_t x = 0; x < width; ++x, row += info_.pixel_bytes()) {
            const std::size_t from = x * step + line.first;
            if (is_colour && storage_.palette) {
                const unsigned index =
                    line.samples != nullptr ? integer(line.samples, from, bits_) : 0;
                for (int c = 0; c < 3; ++c)
                    store_fraction(row, c, size, palette_[c][index], 0xffff);
            } else if (line.samples == nullptr) {
                std::memcpy(row + to * size,
                            is_alpha ? "\0\0\0" : static_cast<const void*>(missing_sample_.data()),
                            size);
            } else if (is_unsigned()) {
                store_code(row, to, integer(line.samples, from, bits_), is_colour);
            } else {
                store_number(row, to, line.samples, from);
            }
        }
    }

    void store_code(std::byte* row, int to, unsigned code, bool is_colour) const {
        const unsigned value = is_colour && inverted_ ? most_ - code : code;
        store_fraction(row, to, bytes_of(info_.sample), value, most_);
    }

    void store_number(std::byte* row, int to, const std::byte* line, std::size_t from) const {
        if (bits_ == 64) {
            store(row, to, static_cast<float>(load<double>(line, from)));
        } else if (bits_ == 8) {
            store<std::int16_t>(row, to, load<std::int8_t>(line, from));
        } else if (widens_halves_) {
            store(row, to, float_of_half(load<std::uint16_t>(line, from)));
        } else {
            std::memcpy(row + to * bits_ / 8, line + from * bits_ / 8, bits_ / 8);
        }
    }

    static unsigned integer(const std::byte* line, std::size_t index, int bits) {
        if (bits == 8) return load<std::uint8_t>(line, index);
        return bits == 16 ? load<std::uint16_t>(line, index) : load_bits(line, index, bits);
    }

    io::InputFile& file_;
    TiffSession<io::InputFile> session_;
    std::optional<TiffChunks> chunks_;
    int orientation_ = 1;
    Page page_;
    bool has_pages_ = false;
    bool has_overviews_ = false;

    // How a pixel is stored.
    int bits_ = 0;
    unsigned most_ = 0;  // the code for white
    int stored_colours_ = 0;
    bool inverted_ = false;
    bool divides_by_alpha_ = false;
    bool widens_halves_ = false;
    std::array<const std::uint16_t*, 3> palette_ = {};
    std::array<std::byte, 4> missing_sample_ = {};  // a sample of the rows
};

}  // namespace

std::unique_ptr<Reader> open_tiff(io::InputFile& file, const ReadOptions& options) {
    auto reader = std::make_unique<TiffReader>(file, options);
    const int orientation = reader->orientation();
    return make_upright(file, std::move(reader), orientation);
}

}  // namespace phasorblur::image
