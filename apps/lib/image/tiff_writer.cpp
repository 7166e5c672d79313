// Writes TIFF through libtiff, in deflated strips.
#include <algorithm>

#include "image/codecs.hpp"
#include "image/geo_fields.hpp"
#include "image/tiff_session.hpp"

namespace phasorblur::image {
namespace {

constexpr std::size_t strip_bytes = 1 << 18;

/// Offsets in a classic TIFF end at 4 GiB, and the compressed size is not known in advance.
bool needs_big_tiff(const Info& info, const WriteOptions& options) {
    // A later page's samples may be wider.
    return std::max(1.0 * info.height * info.row_bytes(),
                    options.samples_in_stack * sizeof(float)) > 4e9;
}

class TiffWriter final : public Writer {
public:
    TiffWriter(io::OutputFile& file, const Info& info, const WriteOptions& options)
        : Writer(info),
          file_(file),
          is_big_(needs_big_tiff(info, options)),
          session_(file, is_big_ ? "wl8" : "wl") {
        TiffWriter::start_page();
    }

private:
    void start_page() override {
        describe_pixels();
        describe_metadata();
        for (const auto& [tag, field] : geo_fields_of(info().metadata)) set_private(tag, field);
    }

    template <typename... Values>
    void set(std::uint32_t tag, Values... values) {
        session_.check(TIFFSetField(session_.get(), tag, values...) != 0);
    }

    /// For a tag that libtiff may not know.
    void set_private(std::uint16_t tag, Exif::Field field) {
        TIFF* tiff = session_.get();
        const auto type = static_cast<TIFFDataType>(field.type);
        if (TIFFFindField(tiff, tag, TIFF_ANY) == nullptr) {
            static std::string name = "private";
            const TIFFFieldInfo definition = {
                tag, TIFF_VARIABLE2, TIFF_VARIABLE2, type, FIELD_CUSTOM, 1, 1, name.data()};
            session_.check(TIFFMergeFieldInfo(tiff, &definition, 1) == 0);
        }
        const TIFFField* known = TIFFFindField(tiff, tag, type);
        const int width = TIFFDataWidth(type);
        if (known == nullptr || type == TIFF_RATIONAL || type == TIFF_SRATIONAL)
            file_.fail("cannot write TIFF: the input's tag " + std::to_string(tag) +
                       " has the wrong type");
        if (Endian::native == Endian::big)
            swap_bytes(field.bytes.data(), field.bytes.size(), width);
        if (TIFFFieldPassCount(known) == 0) return set(tag, field.bytes.c_str());
        set(tag, static_cast<std::uint32_t>(field.bytes.size() / width), field.bytes.c_str());
    }

    void describe_pixels() {
        set(TIFFTAG_IMAGEWIDTH, info().width);
        set(TIFFTAG_IMAGELENGTH, info().height);
        set(TIFFTAG_SAMPLESPERPIXEL, info().channels + static_cast<int>(info().bands.size()));
        set(TIFFTAG_BITSPERSAMPLE, 8 * bytes_of(info().sample));
        set(TIFFTAG_SAMPLEFORMAT, info().is_float()              ? SAMPLEFORMAT_IEEEFP
                                  : info().sample == Sample::i16 ? SAMPLEFORMAT_INT
                                                                 : SAMPLEFORMAT_UINT);
        set(TIFFTAG_PHOTOMETRIC, info().colours() == 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
        set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
        std::vector<std::uint16_t> kinds = info().bands;
        if (info().alpha != Alpha::none) {
            kinds.insert(kinds.begin(), info().alpha == Alpha::straight ? EXTRASAMPLE_UNASSALPHA
                                                                        : EXTRASAMPLE_ASSOCALPHA);
        }
        if (!kinds.empty()) set(TIFFTAG_EXTRASAMPLES, static_cast<int>(kinds.size()), kinds.data());
        set(TIFFTAG_ROWSPERSTRIP, static_cast<int>(strip_bytes / info().row_bytes() + 1));
        set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
        set(TIFFTAG_ZIPQUALITY, 2);
        // Too few programs read the predictor for floats.
        if (!info().is_float()) set(TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    }

    void describe_metadata() {
        const Metadata& metadata = info().metadata;
        if (const std::string& profile = metadata.colour.icc_profile; !profile.empty()) {
            set(TIFFTAG_ICCPROFILE, static_cast<std::uint32_t>(profile.size()), profile.data());
        }
        if (metadata.resolution) {
            set(TIFFTAG_XRESOLUTION, metadata.resolution->x);
            set(TIFFTAG_YRESOLUTION, metadata.resolution->y);
            set(TIFFTAG_RESOLUTIONUNIT,
                metadata.resolution->per_inch ? RESUNIT_INCH : RESUNIT_NONE);
        }
        for (const auto& [tag, field] : metadata.exif.image) {
            const TIFFField* known = TIFFFindField(session_.get(), tag, TIFF_ASCII);
            // TIFF has no type for UTF-8, and programs take it in their ASCII.
            const bool is_text = field.type == Exif::Field::text || field.type == Exif::Field::utf8;
            if (known != nullptr && is_text) set(tag, field.bytes.c_str());
        }
        // libtiff has written the file's header, and will append its strips after these.
        const std::uint64_t end = file_.size();
        const ExifBranches exif = format_exif_branches(metadata.exif, end + end % 2, is_big_);
        file_.seek(end);
        file_.write(std::string(end % 2, '\0') + exif.bytes);
        if (exif.photo_offset != 0) set(TIFFTAG_EXIFIFD, exif.photo_offset);
        if (exif.gps_offset != 0) set(TIFFTAG_GPSIFD, exif.gps_offset);
    }

    void encode(int y, const std::byte* row) override {
        row_.assign(row, row + info().row_bytes());  // The predictor works in place.
        session_.check(TIFFWriteScanline(session_.get(), row_.data(), y, 0) > 0);
    }

    void finish() override {
        session_.check(TIFFWriteDirectory(session_.get()) != 0);
        if (const auto& open_mask = info().metadata.open_mask) copy_mask(*open_mask());
    }

    void copy_mask(Reader& mask) {
        const std::size_t width = info().width;
        const std::size_t packed = (width + 7) / 8;
        set(TIFFTAG_SUBFILETYPE, FILETYPE_MASK);
        set(TIFFTAG_IMAGEWIDTH, info().width);
        set(TIFFTAG_IMAGELENGTH, info().height);
        set(TIFFTAG_SAMPLESPERPIXEL, 1);
        set(TIFFTAG_BITSPERSAMPLE, 1);
        set(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MASK);
        set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
        set(TIFFTAG_ROWSPERSTRIP, static_cast<int>(strip_bytes / packed + 1));
        set(TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
        std::vector<std::byte> present(width);
        for (int y = 0; y < info().height; ++y) {
            mask.read_row(present.data());
            row_.assign(packed, {});
            for (std::size_t x = 0; x < width; ++x) {
                if (present[x] != std::byte{}) row_[x / 8] |= std::byte{0x80} >> x % 8;
            }
            session_.check(TIFFWriteScanline(session_.get(), row_.data(), y, 0) > 0);
        }
        session_.check(TIFFWriteDirectory(session_.get()) != 0);
    }

    io::OutputFile& file_;
    bool is_big_;
    TiffSession<io::OutputFile> session_;
    std::vector<std::byte> row_;
};

}  // namespace

std::unique_ptr<Writer> create_tiff(io::OutputFile& file, const Info& info,
                                    const WriteOptions& options) {
    return std::make_unique<TiffWriter>(file, info, options);
}

}  // namespace phasorblur::image
