// PNG, through libpng. The small colour chunks are read and written here, because libpng would
// make up those that a file lacks.
#include <png.h>
#include <zlib.h>

#include <cmath>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/trap.hpp"
#include "image/upright.hpp"
#include "io/errors.hpp"

namespace phasorblur::image {
namespace {

constexpr double png_unit = 100000;  // Of gAMA and cHRM.
constexpr double metres_per_inch = 0.0254;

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
        png_set_option(png, PNG_SKIP_sRGB_CHECK_PROFILE, PNG_OPTION_ON);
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
    explicit PngReader(io::InputFile& file) : session_(file) {
        png_structp png = session_.png;
        png_infop header = session_.header;
        session_.trap.enter([&] {
            constexpr std::string_view raw("gAMA\0cHRM\0sRGB\0eXIf\0acTL\0", 25);
            png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
            png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, as_bytes("iCCP\0pHYs"),
                                        2);
            png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, as_bytes(raw.data()), 5);
            png_read_info(png, header);
        });
        set_size(file, png_get_image_width(png, header), png_get_image_height(png, header));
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
        read_metadata();
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    static png_const_bytep as_bytes(const char* text) {
        return reinterpret_cast<png_const_bytep>(text);
    }

    void read_metadata() {
        png_charp name = nullptr;
        png_bytep profile = nullptr;
        png_uint_32 size = 0;
        int method = 0;
        if (png_get_iCCP(session_.png, session_.header, &name, &method, &profile, &size) != 0) {
            info_.metadata.colour.icc_profile.assign(profile, profile + size);
        }
        png_uint_32 x = 0;
        png_uint_32 y = 0;
        int unit = 0;
        if (png_get_pHYs(session_.png, session_.header, &x, &y, &unit) != 0 && x > 0 && y > 0) {
            const double scale = unit == PNG_RESOLUTION_METER ? metres_per_inch : 1;
            info_.metadata.resolution = {x * scale, y * scale, unit == PNG_RESOLUTION_METER};
        }
        png_unknown_chunkp chunks = nullptr;
        const int count = png_get_unknown_chunks(session_.png, session_.header, &chunks);
        for (const png_unknown_chunk* chunk = chunks; chunk != chunks + count; ++chunk) {
            read_chunk(reinterpret_cast<const char*>(chunk->name),
                       {reinterpret_cast<const char*>(chunk->data), chunk->size});
        }
    }

    void read_chunk(std::string_view name, std::string_view data) {
        ColourTags& colour = info_.metadata.colour;
        const auto number = [&](std::size_t i) {
            return static_cast<double>(to_number(data.substr(4 * i, 4), Endian::big)) / png_unit;
        };
        if (name == "gAMA" && data.size() == 4 && number(0) > 0) {
            colour.gamma = 1 / number(0);
        } else if (name == "cHRM" && data.size() == 32) {
            colour.primaries.emplace();
            for (std::size_t i = 0; i < 8; ++i) (*colour.primaries)[i] = number(i);
        } else if (name == "sRGB" && data.size() == 1) {
            colour.srgb_intent = data[0] & 3;
        } else if (name == "eXIf") {
            orientation_ = parse_exif(data, info_.metadata);
        } else if (name == "acTL") {
            warnings_.emplace_back("only the first frame of the animation is read");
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
        if (y == info_.height - 1)
            session_.trap.enter([&] { png_read_end(session_.png, nullptr); });
    }

    void read_all_passes() {
        // Left untouched, so that a header with no data behind it takes no memory.
        interlaced_.reset(
            new std::byte[info_.height * info_.row_bytes()]);  // NOLINT(*-make-unique)
        for (int pass = 0; pass < passes_; ++pass) {
            for (int y = 0; y < info_.height; ++y) read_into(&interlaced_[y * info_.row_bytes()]);
        }
    }

    void read_into(std::byte* row) {
        session_.trap.enter(
            [&] { png_read_row(session_.png, reinterpret_cast<png_bytep>(row), nullptr); });
    }

    PngSession<io::InputFile> session_;
    int passes_ = 1;
    int orientation_ = 1;
    std::unique_ptr<std::byte[]> interlaced_;
};

class PngWriter final : public Writer {
public:
    PngWriter(io::OutputFile& file, const Info& info) : Writer(info), session_(file) {
        session_.trap.enter([&] { write_header(); });
        const auto number = [](double value) {
            return to_bytes(std::llround(value * png_unit), 4, Endian::big);
        };
        const ColourTags& colour = info.metadata.colour;
        if (colour.gamma) write_chunk("gAMA", number(1 / *colour.gamma));
        if (colour.primaries) {
            std::string data;
            for (const double coordinate : *colour.primaries) data += number(coordinate);
            write_chunk("cHRM", data);
        }
        if (colour.srgb_intent) write_chunk("sRGB", to_bytes(*colour.srgb_intent, 1, Endian::big));
        if (!info.metadata.exif.empty()) write_chunk("eXIf", format_exif(info.metadata.exif));
    }

private:
    // NOLINTNEXTLINE(readability-make-member-function-const): it changes libpng's state.
    void write_header() {
        png_structp png = session_.png;
        png_infop header = session_.header;
        const int type = (info().colours() == 3 ? PNG_COLOR_MASK_COLOR : 0) |
                         (info().alpha != Alpha::none ? PNG_COLOR_MASK_ALPHA : 0);
        png_set_IHDR(png, header, info().width, info().height, 8 * bytes_of(info().sample), type,
                     PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
        if (const std::string& profile = info().metadata.colour.icc_profile; !profile.empty()) {
            png_set_iCCP(png, header, "ICC profile", PNG_COMPRESSION_TYPE_BASE,
                         reinterpret_cast<png_const_bytep>(profile.data()), profile.size());
        }
        if (const auto& resolution = info().metadata.resolution) {
            const auto whole = [&](double value) {
                const double count = resolution->per_inch ? value / metres_per_inch : value;
                return std::lround(std::clamp<double>(count, 1, PNG_UINT_31_MAX));
            };
            png_set_pHYs(png, header, whole(resolution->x), whole(resolution->y),
                         resolution->per_inch ? PNG_RESOLUTION_METER : PNG_RESOLUTION_UNKNOWN);
        }
        // Blurred pictures are smooth and have few repeats, so a search for them is time lost.
        png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_PAETH);
        png_set_compression_strategy(png, Z_RLE);
        png_set_compression_buffer_size(png, 1 << 16);
        png_write_info(png, header);
        if (Endian::native == Endian::little) png_set_swap(png);
    }

    void write_chunk(const char* name, const std::string& data) {
        session_.trap.enter([&] {
            png_write_chunk(session_.png, reinterpret_cast<png_const_bytep>(name),
                            reinterpret_cast<png_const_bytep>(data.data()), data.size());
        });
    }

    void encode(int /*y*/, const std::byte* row) override {
        session_.trap.enter(
            [&] { png_write_row(session_.png, reinterpret_cast<png_const_bytep>(row)); });
    }

    void finish() override {
        session_.trap.enter([&] { png_write_end(session_.png, nullptr); });
    }

    PngSession<io::OutputFile> session_;
};

}  // namespace

std::unique_ptr<Reader> open_png(io::InputFile& file, const ReadOptions& /*options*/) {
    auto reader = std::make_unique<PngReader>(file);
    const int orientation = reader->orientation();
    return make_upright(file, std::move(reader), orientation);
}

std::unique_ptr<Writer> create_png(io::OutputFile& file, const Info& info,
                                   const WriteOptions& /*options*/) {
    return std::make_unique<PngWriter>(file, info);
}

}  // namespace phasorblur::image
