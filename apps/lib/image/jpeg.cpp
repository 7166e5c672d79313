// JPEG, through libjpeg-turbo.
#include <cstdio>  // jpeglib.h needs it first.

#include <jerror.h>
#include <jpeglib.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/jpeg_markers.hpp"
#include "image/trap.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

constexpr int exif_marker = JPEG_APP0 + 1;
constexpr int icc_marker = JPEG_APP0 + 2;
constexpr int iptc_marker = JPEG_APP0 + 13;
constexpr std::string_view exif_prefix("Exif\0\0", 6);

enum JfifUnit { ratio_only = 0, per_inch = 1, per_centimetre = 2 };

/// Owns a jpeg_compress_struct or a jpeg_decompress_struct.
template <typename Struct>
struct JpegState : Struct {
    JpegState() : Struct() { this->err = jpeg_std_error(&errors); }
    JpegState(const JpegState&) = delete;
    JpegState& operator=(const JpegState&) = delete;
    ~JpegState() { jpeg_destroy(common()); }

    j_common_ptr common() { return reinterpret_cast<j_common_ptr>(static_cast<Struct*>(this)); }

    /// The last error or warning.
    std::string message() {
        std::array<char, JMSG_LENGTH_MAX> text{};
        errors.format_message(common(), text.data());
        return text.data();
    }

    jpeg_error_mgr errors = {};
    Trap trap;
    std::array<JOCTET, 1 << 16> buffer = {};
};

class JpegReader final : public Reader {
public:
    JpegReader(io::InputFile& file, const ReadOptions& options)
        : Reader(options), file_(file), beside_map_(options.beside_map) {
        connect();
        jpeg_.trap.enter([&] {
            jpeg_create_decompress(&jpeg_);
            jpeg_.src = &source_;
            for (const int marker : {exif_marker, icc_marker, iptc_marker, JPEG_COM})
                jpeg_save_markers(&jpeg_, marker, 0xffff);
            jpeg_read_header(&jpeg_, TRUE);
        });
        if (jpeg_.out_color_space == JCS_CMYK) {
            file_.fail("CMYK images cannot be read; convert it to RGB");
        }
        if (jpeg_.out_color_space == JCS_UNKNOWN) file_.fail("the JPEG is neither grey nor RGB");
        storage_.lossy = true;
        set_size(file_, jpeg_.image_width, jpeg_.image_height);
        info_.channels = jpeg_.num_components;
        if (jpeg_has_multiple_scans(&jpeg_) != FALSE) {
            buffer_bytes_ = 1.0 * sizeof(JCOEF) * info_.height * info_.row_bytes();
        }
        read_metadata();
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    static JpegReader& self(void* client_data) { return *static_cast<JpegReader*>(client_data); }

    void connect() {
        jpeg_.client_data = this;
        jpeg_.errors.error_exit = [](j_common_ptr jpeg) { self(jpeg->client_data).give_up(); };
        jpeg_.errors.emit_message = [](j_common_ptr jpeg, int /*level*/) {
            // libjpeg would paint over lost pixels and carry on. Its other warnings are harmless.
            const int code = jpeg->err->msg_code;
            if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC) {
                self(jpeg->client_data).give_up();
            }
        };
        source_.init_source = source_.term_source = [](j_decompress_ptr) {};
        source_.resync_to_restart = jpeg_resync_to_restart;
        source_.fill_input_buffer = [](j_decompress_ptr jpeg) -> boolean {
            self(jpeg->client_data).refill();
            return TRUE;
        };
        source_.skip_input_data = [](j_decompress_ptr jpeg, long count) {
            self(jpeg->client_data).skip(std::max(count, 0L));
        };
    }

    void give_up() {
        jpeg_.trap.callback([&] {
            if (at_end_) file_.fail_truncated();
            file_.fail("cannot read the JPEG: " + jpeg_.message());
        });
    }

    void refill() {
        jpeg_.trap.callback([&] {
            source_.next_input_byte = jpeg_.buffer.data();
            source_.bytes_in_buffer = file_.read_some(jpeg_.buffer.data(), jpeg_.buffer.size());
            if (source_.bytes_in_buffer > 0) return;
            // Some files lack only the end marker. If pixels are missing too, libjpeg will warn.
            if (!giving_rows_ || jpeg_.arith_code != FALSE) file_.fail_truncated();
            at_end_ = true;
            jpeg_.buffer = {0xff, JPEG_EOI};
            source_.bytes_in_buffer = 2;
        });
    }

    void skip(std::size_t count) {
        for (; count > source_.bytes_in_buffer; refill()) count -= source_.bytes_in_buffer;
        source_.next_input_byte += count;
        source_.bytes_in_buffer -= count;
    }

    void read_metadata() {
        Metadata& metadata = info_.metadata;
        const double scale = jpeg_.density_unit == per_centimetre ? 2.54 : 1;
        const bool has_unit = jpeg_.density_unit != ratio_only;
        if (jpeg_.X_density > 0 && jpeg_.Y_density > 0 &&
            (has_unit || jpeg_.X_density != jpeg_.Y_density)) {
            metadata.resolution = {jpeg_.X_density * scale, jpeg_.Y_density * scale, has_unit};
        }
        for (const auto* marker = jpeg_.marker_list; marker != nullptr; marker = marker->next) {
            read_segment(marker->marker,
                         {reinterpret_cast<char*>(marker->data), marker->data_length});
        }
        JOCTET* profile = nullptr;
        unsigned size = 0;
        jpeg_.trap.enter([&] { jpeg_read_icc_profile(&jpeg_, &profile, &size); });
        const std::unique_ptr<JOCTET, void (*)(void*)> owner(profile, std::free);
        metadata.colour.icc_profile.assign(profile, profile + size);
    }

    void read_segment(int marker, std::string_view data) {
        const JpegSegment kind = kind_of_segment(marker, data);
        if (kind == JpegSegment::exif && !std::exchange(has_exif_, true))
            orientation_ = parse_exif(data, info_.metadata);
        if (kind == JpegSegment::xmp) leave_out_tag("the XMP");
        if (kind == JpegSegment::iptc) leave_out_tag("the IPTC record");
        if (kind == JpegSegment::comment) leave_out_tag("the comment");
        if (kind == JpegSegment::gain_map) leave_out_gain_map();
        if (kind == JpegSegment::pictures && !beside_map_) leave_out_later_pictures();
        has_index_ |= kind == JpegSegment::pictures || kind == JpegSegment::previews;
    }

    /// The coded pixels cannot hold the marker that starts a picture. Phones append a film.
    void look_at_the_rest() {
        std::string rest(reinterpret_cast<const char*>(source_.next_input_byte),
                         source_.bytes_in_buffer);
        rest += file_.peek(1 << 12);
        if (!has_index_ && !beside_map_ && contains(rest, "\xff\xd8\xff"))
            leave_out_later_pictures();
        if (contains(rest, "ftypmp4") || contains(rest, "ftypisom"))
            leave_out("the film after the picture");
    }

    void decode(int y, std::byte* row) override {
        auto* samples = reinterpret_cast<JSAMPROW>(row);
        jpeg_.trap.enter([&] {
            if (y == 0) jpeg_start_decompress(&jpeg_);  // Reads all of a progressive file.
            giving_rows_ = true;
            jpeg_read_scanlines(&jpeg_, &samples, 1);
        });
        if (y == info_.height - 1) look_at_the_rest();
    }

    io::InputFile& file_;
    bool beside_map_;
    JpegState<jpeg_decompress_struct> jpeg_;
    jpeg_source_mgr source_ = {};
    int orientation_ = 1;
    bool has_exif_ = false;
    bool has_index_ = false;  // of pictures
    bool giving_rows_ = false;
    bool at_end_ = false;
};

class JpegWriter final : public Writer {
public:
    JpegWriter(io::OutputFile& file, const Info& info, int quality) : Writer(info), file_(file) {
        connect();
        const Metadata& metadata = info.metadata;
        const std::string exif = std::string(exif_prefix) + format_exif(metadata.exif);
        const std::string& profile = metadata.colour.icc_profile;
        jpeg_.trap.enter([&] {
            jpeg_create_compress(&jpeg_);
            jpeg_.dest = &destination_;
            describe(quality);
            jpeg_start_compress(&jpeg_, TRUE);
            if (!metadata.exif.empty()) {
                jpeg_write_marker(&jpeg_, exif_marker, octets(exif), exif.size());
            }
            if (!profile.empty()) jpeg_write_icc_profile(&jpeg_, octets(profile), profile.size());
        });
    }

private:
    static JpegWriter& self(void* client_data) { return *static_cast<JpegWriter*>(client_data); }

    static const JOCTET* octets(const std::string& data) {
        return reinterpret_cast<const JOCTET*>(data.data());
    }

    void connect() {
        jpeg_.client_data = this;
        jpeg_.errors.error_exit = [](j_common_ptr jpeg) { self(jpeg->client_data).give_up(); };
        jpeg_.errors.emit_message = [](j_common_ptr, int) {};
        destination_.init_destination = [](j_compress_ptr jpeg) {
            self(jpeg->client_data).drain(0);
        };
        destination_.empty_output_buffer = [](j_compress_ptr jpeg) -> boolean {
            JpegWriter& writer = self(jpeg->client_data);
            writer.drain(writer.jpeg_.buffer.size());
            return TRUE;
        };
        destination_.term_destination = [](j_compress_ptr jpeg) {
            JpegWriter& writer = self(jpeg->client_data);
            writer.drain(writer.jpeg_.buffer.size() - writer.destination_.free_in_buffer);
        };
    }

    void give_up() {
        jpeg_.trap.callback([&] { file_.fail("cannot write JPEG: " + jpeg_.message()); });
    }

    void drain(std::size_t size) {
        jpeg_.trap.callback([&] { file_.write(jpeg_.buffer.data(), size); });
        destination_.next_output_byte = jpeg_.buffer.data();
        destination_.free_in_buffer = jpeg_.buffer.size();
    }

    void describe(int quality) {
        jpeg_.image_width = info().width;
        jpeg_.image_height = info().height;
        jpeg_.input_components = info().channels;
        jpeg_.in_color_space = info().channels == 3 ? JCS_RGB : JCS_GRAYSCALE;
        jpeg_set_defaults(&jpeg_);
        jpeg_set_quality(&jpeg_, quality, TRUE);
        // At high quality, halved chroma would be the largest error: it shows on the rims of discs.
        if (quality >= 90) jpeg_.comp_info[0].h_samp_factor = jpeg_.comp_info[0].v_samp_factor = 1;
        if (const auto& resolution = info().metadata.resolution) {
            jpeg_.density_unit = resolution->per_inch ? per_inch : ratio_only;
            jpeg_.X_density = std::lround(std::clamp(resolution->x, 1.0, 65535.0));
            jpeg_.Y_density = std::lround(std::clamp(resolution->y, 1.0, 65535.0));
        }
    }

    void encode(int /*y*/, const std::byte* row) override {
        auto* samples = reinterpret_cast<JSAMPROW>(const_cast<std::byte*>(row));  // Only read.
        jpeg_.trap.enter([&] { jpeg_write_scanlines(&jpeg_, &samples, 1); });
    }

    void finish() override {
        jpeg_.trap.enter([&] { jpeg_finish_compress(&jpeg_); });
    }

    io::OutputFile& file_;
    JpegState<jpeg_compress_struct> jpeg_;
    jpeg_destination_mgr destination_ = {};
};

}  // namespace

std::unique_ptr<Reader> open_jpeg(io::InputFile& file, const ReadOptions& options) {
    auto reader = std::make_unique<JpegReader>(file, options);
    const int orientation = reader->orientation();
    return make_upright(file, std::move(reader), orientation);
}

std::unique_ptr<Writer> create_jpeg(io::OutputFile& file, const Info& info,
                                    const WriteOptions& options) {
    return std::make_unique<JpegWriter>(file, info, options.quality);
}

}  // namespace phasorblur::image
