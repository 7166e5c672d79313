// PNG, through libpng. The metadata chunks are read and written here, because libpng makes up
// colour chunks that a file lacks, and silently drops profiles that other programs accept.
#include <png.h>
#include <zlib.h>

#include <cmath>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/trap.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

constexpr double png_unit = 100000;  // Of gAMA and cHRM.
constexpr double metres_per_inch = 0.0254;

png_const_bytep as_bytes(const void* data) {
    return static_cast<png_const_bytep>(data);
}

/// An iCCP chunk is a name, two zeros and the deflated profile.
std::string pack_profile(const std::string& profile) {
    std::vector<Bytef> packed(compressBound(profile.size()));
    uLongf size = packed.size();
    if (compress(packed.data(), &size, as_bytes(profile.data()), profile.size()) != Z_OK) {
        throw std::bad_alloc();
    }
    return std::string("ICC profile\0\0", 13).append(packed.data(), packed.data() + size);
}

/// Empty if the chunk is broken, or too large for a JPEG file to hold.
std::string unpack_profile(std::string_view chunk) {
    const std::size_t name_end = chunk.find(std::string_view("\0\0", 2));
    if (name_end == std::string_view::npos) return {};
    const std::string_view packed = chunk.substr(name_end + 2);
    for (const uLongf room : {1 << 16, 16'000'000}) {
        std::vector<Bytef> profile(room);
        uLongf size = room;
        if (uncompress(profile.data(), &size, as_bytes(packed.data()), packed.size()) == Z_OK) {
            return {profile.data(), profile.data() + size};
        }
    }
    return {};
}

/// Between the whole range and video's, in which 8-bit colours run from 16 to 235.
void change_range(std::byte* row, const Info& info, bool widens) {
    const int size = bytes_of(info.sample);
    const unsigned black = size == 1 ? 16 : 16 << 8;
    const unsigned span = size == 1 ? 219 : 219 << 8;
    const unsigned most = size == 1 ? 0xff : 0xffff;
    for (std::size_t i = 0; i < info.row_bytes() / size; ++i) {
        if (static_cast<int>(i % info.channels) == info.colours()) continue;
        const unsigned value = size == 1 ? load<std::uint8_t>(row, i) : load<std::uint16_t>(row, i);
        const unsigned narrow = black + (value * span + most / 2) / most;
        if (widens) {
            store_fraction(row, i, size, std::clamp(value, black, black + span) - black, span);
        } else {
            size == 1 ? store<std::uint8_t>(row, i, narrow) : store<std::uint16_t>(row, i, narrow);
        }
    }
}

bool has_narrow_range(const Info& info) {
    return info.metadata.colour.cicp && !info.metadata.colour.cicp->full_range;
}

/// libpng's state for one file, which is an io::InputFile or an io::OutputFile.
template <typename File>
class PngSession {
public:
    static constexpr bool reading = std::is_same_v<File, io::InputFile>;

    explicit PngSession(File& file) : file_(file) {
        const auto create = reading ? png_create_read_struct : png_create_write_struct;
        png = create(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, const char*) {});
        header = png_create_info_struct(png);
        if (header == nullptr) {
            destroy();
            throw std::bad_alloc();
        }
        if constexpr (reading) {
            png_set_read_fn(png, this, transfer);
        } else {
            png_set_write_fn(png, this, transfer, [](png_structp) {});
        }
        png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
        png_set_benign_errors(png, 1);
    }
    PngSession(const PngSession&) = delete;
    PngSession& operator=(const PngSession&) = delete;
    ~PngSession() { destroy(); }

    png_structp png = nullptr;
    png_infop header = nullptr;
    Trap trap;

private:
    void destroy() {
        if constexpr (reading) {
            png_destroy_read_struct(&png, &header, nullptr);
        } else {
            png_destroy_write_struct(&png, &header);
        }
    }

    static void on_error(png_structp png, const char* message) {
        auto& self = *static_cast<PngSession*>(png_get_error_ptr(png));
        const char* const prefix = reading ? "broken PNG: " : "cannot write PNG: ";
        self.trap.callback([&] { self.file_.fail(prefix + std::string(message)); });
    }

    static void transfer(png_structp png, png_bytep data, std::size_t size) {
        auto& self = *static_cast<PngSession*>(png_get_io_ptr(png));
        self.trap.callback([&] {
            if constexpr (reading) {
                self.file_.read(data, size);
            } else {
                self.file_.write(data, size);
            }
        });
    }

    File& file_;
};

class PngReader final : public Reader {
public:
    PngReader(io::InputFile& file, const ReadOptions& options)
        : Reader(options), file_(file), session_(file) {
        png_structp png = session_.png;
        png_infop header = session_.header;
        session_.trap.enter([&] {
            png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
            png_set_read_user_chunk_fn(png, this, on_chunk);
            png_read_info(png, header);
        });
        set_size(file, png_get_image_width(png, header), png_get_image_height(png, header));
        storage_.palette = png_get_color_type(png, header) == PNG_COLOR_TYPE_PALETTE;
        if (const int bits = png_get_bit_depth(png, header); bits < 8 && !storage_.palette)
            storage_.maximum = (1 << bits) - 1;
        session_.trap.enter([&] {
            png_set_expand(png);
            if (Endian::native == Endian::little) png_set_swap(png);
            passes_ = png_set_interlace_handling(png);
            png_read_update_info(png, header);
        });
        info_.channels = png_get_channels(png, header);
        info_.sample = png_get_bit_depth(png, header) == 16 ? Sample::u16 : Sample::u8;
        info_.alpha = info_.channels % 2 == 0 ? Alpha::straight : Alpha::none;
        if (passes_ > 1) buffer_bytes_ = 1.0 * info_.height * info_.row_bytes();
        if (auto& cicp = info_.metadata.colour.cicp) cicp->mastering = mastering_;
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    /// Returns 0 to have libpng refuse a chunk that the picture depends on.
    static int on_chunk(png_structp png, png_unknown_chunkp chunk) {
        auto& self = *static_cast<PngReader*>(png_get_user_chunk_ptr(png));
        const std::string_view name(reinterpret_cast<const char*>(chunk->name), 4);
        const std::string_view data(reinterpret_cast<const char*>(chunk->data), chunk->size);
        self.session_.trap.callback([&] {
            self.past_pixels_ ? self.leave_out_chunk(name, data) : self.read_chunk(name, data);
        });
        return name[0] >= 'a' ? 1 : 0;
    }

    void read_chunk(std::string_view name, std::string_view data) {
        ColourTags& colour = info_.metadata.colour;
        const auto number = [&](std::size_t i) {
            return static_cast<double>(to_number(data.substr(4 * i, 4), Endian::big));
        };
        if (name == "iCCP") {
            colour.icc_profile = unpack_profile(data);
            if (colour.icc_profile.empty())
                warnings_.emplace_back("the ICC profile is broken, and is left out");
        } else if (name == "pHYs" && data.size() == 9 && number(0) > 0 && number(1) > 0) {
            const bool per_metre = data[8] == PNG_RESOLUTION_METER;
            const double scale = per_metre ? metres_per_inch : 1;
            info_.metadata.resolution = {number(0) * scale, number(1) * scale, per_metre};
        } else if (name == "gAMA" && data.size() == 4 && number(0) > 0) {
            colour.gamma = png_unit / number(0);
        } else if (name == "cHRM" && data.size() == 32) {
            colour.primaries.emplace();
            for (std::size_t i = 0; i < 8; ++i) (*colour.primaries)[i] = number(i) / png_unit;
        } else if (name == "sRGB" && data.size() == 1) {
            colour.srgb_intent = data[0] & 3;
        } else if (name == "eXIf") {
            orientation_ = parse_exif(data, info_.metadata);
        } else if (name == "cICP" && data.size() == 4 && data[2] == 0) {
            colour.cicp = Cicp{data[0] & 0xff, data[1] & 0xff, data[3] != 0};
        } else if (name == "mDCV" || name == "mDCv") {
            mastering_ = data;
        } else {
            leave_out_chunk(name, data);
        }
    }

    /// It says nothing of what a blur makes untrue, such as the light levels in cLLI.
    void leave_out_chunk(std::string_view name, std::string_view data) {
        if (name == "acTL") {
            warnings_.emplace_back("only the first frame of the animation is read");
        } else if (name == "gdAT") {
            leave_out("the gain map, which makes it HDR,");
        } else if (name == "eXIf") {
            Metadata late;
            if (parse_exif(data, late) != 1)
                leave_out("the EXIF comes after the pixels, so the picture is not rotated, and it");
            else if (late.exif.matters())
                leave_out_tag("the EXIF, which comes after the pixels,");
        } else if (name == "tEXt" || name == "zTXt" || name == "iTXt") {
            const std::string_view keyword = data.substr(0, data.find('\0'));
            if (keyword != "Software" && !starts_with(keyword, "date:"))
                leave_out_tag(keyword == "XML:com.adobe.xmp" ? "the XMP" : "the PNG's text");
        }
    }

    void decode(int y, std::byte* row) override {
        const std::size_t size = info_.row_bytes();
        if (passes_ == 1) {
            read_into(row);
        } else {
            if (y == 0) read_all_passes();
            std::memcpy(row, &interlaced_[y * size], size);
        }
        if (has_narrow_range(info_)) change_range(row, info_, true);
        if (y < info_.height - 1) return;
        past_pixels_ = true;
        session_.trap.enter([&] { png_read_end(session_.png, session_.header); });
        look_past_end(file_);
    }

    void read_all_passes() {
        interlaced_ = untouched(info_.height * info_.row_bytes());
        for (int pass = 0; pass < passes_; ++pass) {
            for (int y = 0; y < info_.height; ++y) read_into(&interlaced_[y * info_.row_bytes()]);
        }
    }

    void read_into(std::byte* row) {
        session_.trap.enter(
            [&] { png_read_row(session_.png, reinterpret_cast<png_bytep>(row), nullptr); });
    }

    io::InputFile& file_;
    PngSession<io::InputFile> session_;
    bool past_pixels_ = false;
    std::string mastering_;
    int passes_ = 1;
    int orientation_ = 1;
    Memory interlaced_;
};

class PngWriter final : public Writer {
public:
    PngWriter(io::OutputFile& file, const Info& info) : Writer(info), session_(file) {
        session_.trap.enter([&] { write_header(); });
        write_metadata(info.metadata);
    }

private:
    void write_metadata(const Metadata& metadata) {
        const auto number = [](double value) {
            const double legal = std::clamp<double>(value, 0, PNG_UINT_31_MAX);
            return to_bytes(std::llround(legal), 4, Endian::big);
        };
        const ColourTags& colour = metadata.colour;
        if (const auto& cicp = colour.cicp) {
            write_chunk("cICP",
                        {static_cast<char>(cicp->primaries), static_cast<char>(cicp->transfer), 0,
                         static_cast<char>(cicp->full_range)});
            if (!cicp->mastering.empty()) write_chunk("mDCV", cicp->mastering);
        }
        if (!colour.icc_profile.empty()) write_chunk("iCCP", pack_profile(colour.icc_profile));
        if (colour.srgb_intent) write_chunk("sRGB", to_bytes(*colour.srgb_intent, 1, Endian::big));
        if (colour.gamma) write_chunk("gAMA", number(png_unit / *colour.gamma));
        if (colour.primaries) {
            std::string data;
            for (const double coordinate : *colour.primaries) data += number(coordinate * png_unit);
            write_chunk("cHRM", data);
        }
        if (const auto& resolution = metadata.resolution) {
            const double scale = resolution->per_inch ? 1 / metres_per_inch : 1;
            const char unit = resolution->per_inch ? PNG_RESOLUTION_METER : PNG_RESOLUTION_UNKNOWN;
            write_chunk("pHYs",
                        number(resolution->x * scale) + number(resolution->y * scale) + unit);
        }
        if (!metadata.exif.empty()) write_chunk("eXIf", format_exif(metadata.exif));
    }

    // NOLINTNEXTLINE(readability-make-member-function-const): it changes libpng's state.
    void write_header() {
        png_structp png = session_.png;
        png_infop header = session_.header;
        const int type = (info().colours() == 3 ? PNG_COLOR_MASK_COLOR : 0) |
                         (info().alpha != Alpha::none ? PNG_COLOR_MASK_ALPHA : 0);
        png_set_IHDR(png, header, info().width, info().height, 8 * bytes_of(info().sample), type,
                     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
        // Blurred pictures are smooth and have few repeats, so a search for them is time lost.
        png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_PAETH);
        png_set_compression_strategy(png, Z_RLE);
        png_set_compression_buffer_size(png, 1 << 16);
        png_write_info(png, header);
        if (Endian::native == Endian::little) png_set_swap(png);
    }

    void write_chunk(const char* name, const std::string& data) {
        session_.trap.enter([&] {
            png_write_chunk(session_.png, as_bytes(name), as_bytes(data.data()), data.size());
        });
    }

    void encode(int /*y*/, const std::byte* row) override {
        if (has_narrow_range(info())) {
            narrow_.assign(row, row + info().row_bytes());
            change_range(narrow_.data(), info(), false);
            row = narrow_.data();
        }
        session_.trap.enter([&] { png_write_row(session_.png, as_bytes(row)); });
    }

    void finish() override {
        session_.trap.enter([&] { png_write_end(session_.png, nullptr); });
    }

    PngSession<io::OutputFile> session_;
    std::vector<std::byte> narrow_;
};

}  // namespace

std::unique_ptr<Reader> open_png(io::InputFile& file, const ReadOptions& options) {
    auto reader = std::make_unique<PngReader>(file, options);
    const int orientation = reader->orientation();
    return make_upright(file, std::move(reader), orientation);
}

std::unique_ptr<Writer> create_png(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    return std::make_unique<PngWriter>(file, info);
}

}  // namespace phasorblur::image
