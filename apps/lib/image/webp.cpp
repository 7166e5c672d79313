// WebP, through libwebp, which codes only whole pictures.
#include <webp/decode.h>
#include <webp/demux.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

template <typename T>
using WebpOwner = std::unique_ptr<T, void (*)(T*)>;

WebPData webp_data(std::string_view bytes) {
    return {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

class WebpReader final : public Reader {
public:
    WebpReader(io::InputFile& file, const ReadOptions& options)
        : Reader(options), file_(file), chunks_(nullptr, WebPDemuxDelete) {
        read_container();
        const WebPData data = webp_data(bytes_);
        chunks_.reset(WebPDemux(&data));
        WebPBitstreamFeatures features{};
        if (!chunks_ || WebPGetFeatures(data.bytes, data.size, &features) != VP8_STATUS_OK) fail();
        set_size(file_, features.width, features.height);
        animated_ = features.has_animation != 0;
        info_.channels = features.has_alpha != 0 || animated_ ? 4 : 3;
        info_.alpha = info_.channels == 4 ? Alpha::straight : Alpha::none;
        storage_.lossy = features.format != 2;
        buffer_bytes_ = static_cast<double>(bytes_.size()) + 12.0 * info_.width * info_.height;

        info_.metadata.colour.icc_profile = chunk("ICCP");
        orientation_ = parse_exif(chunk("EXIF"), info_.metadata);
        if (!chunk("XMP ").empty()) leave_out_tag("the XMP");
        if (WebPDemuxGetI(chunks_.get(), WEBP_FF_FRAME_COUNT) > 1)
            warnings_.emplace_back("only the first frame of the animation is read");
        look_past_end(file_);
    }

    [[nodiscard]] int orientation() const { return orientation_; }

private:
    [[noreturn]] void fail() const { file_.fail("cannot read the WebP: its data is damaged"); }

    /// It takes memory only as the bytes arrive.
    void read_container() {
        const std::uint64_t size = 8 + to_number(file_.peek(8).substr(4), Endian::little);
        while (bytes_.size() < size) {
            const std::size_t held = bytes_.size();
            bytes_.resize(std::min<std::uint64_t>(size, held + (1 << 20)));
            file_.read(&bytes_[held], bytes_.size() - held);
        }
    }

    [[nodiscard]] std::string_view chunk(const char* name) const {
        WebPChunkIterator found;
        if (WebPDemuxGetChunk(chunks_.get(), name, 1, &found) == 0) return {};
        return {reinterpret_cast<const char*>(found.chunk.bytes), found.chunk.size};
    }

    /// The first frame may cover only part of the canvas.
    void decode_picture() {
        WebPIterator frame;
        if (WebPDemuxGetFrame(chunks_.get(), 1, &frame) == 0) fail();
        const std::size_t size = info_.height * info_.row_bytes();
        pixels_ = untouched(size);
        if (animated_) std::memset(pixels_.get(), 0, size);
        const std::size_t start =
            frame.y_offset * info_.row_bytes() + frame.x_offset * info_.pixel_bytes();
        const auto decode_into = info_.channels == 4 ? WebPDecodeRGBAInto : WebPDecodeRGBInto;
        if (decode_into(frame.fragment.bytes, frame.fragment.size,
                        reinterpret_cast<std::uint8_t*>(&pixels_[start]), size - start,
                        static_cast<int>(info_.row_bytes())) == nullptr)
            fail();
    }

    void decode(int y, std::byte* row) override {
        if (y == 0) decode_picture();
        std::memcpy(row, &pixels_[y * info_.row_bytes()], info_.row_bytes());
    }

    io::InputFile& file_;
    std::string bytes_;
    WebpOwner<WebPDemuxer> chunks_;
    bool animated_ = false;
    int orientation_ = 1;
    Memory pixels_;
};

class WebpWriter final : public Writer {
public:
    WebpWriter(io::OutputFile& file, const Info& info, int quality)
        : Writer(info), file_(file), quality_(quality) {
        if (std::max(info.width, info.height) > WEBP_MAX_DIMENSION)
            file_.fail("WebP holds at most " + std::to_string(WEBP_MAX_DIMENSION) +
                       " pixels to a side");
        pixels_ = untouched(info.height * info.row_bytes());
    }

private:
    void check(bool succeeded) const {
        if (!succeeded) file_.fail("cannot write WebP: the picture is too large");
    }

    void encode(int y, const std::byte* row) override {
        std::memcpy(&pixels_[y * info().row_bytes()], row, info().row_bytes());
    }

    void compress(WebPMemoryWriter& coded) const {
        WebPConfig config;
        WebPPicture picture;
        check(WebPConfigInit(&config) != 0 && WebPPictureInit(&picture) != 0);
        const WebpOwner<WebPPicture> owner(&picture, WebPPictureFree);
        config.lossless = config.exact = quality_ == 100 ? 1 : 0;
        config.quality = quality_ == 100 ? 25 : static_cast<float>(quality_);  // There, the effort.
        config.use_sharp_yuv = 1;  // Halved chroma shows on the rims of discs.
        picture.use_argb = 1;
        picture.width = info().width;
        picture.height = info().height;
        picture.writer = WebPMemoryWrite;
        picture.custom_ptr = &coded;
        const auto take = info().channels == 4 ? WebPPictureImportRGBA : WebPPictureImportRGB;
        check(take(&picture, reinterpret_cast<const std::uint8_t*>(pixels_.get()),
                   static_cast<int>(info().row_bytes())) != 0);
        check(WebPEncode(&config, &picture) != 0);
    }

    void finish() override {
        WebPMemoryWriter coded;
        WebPMemoryWriterInit(&coded);
        const WebpOwner<WebPMemoryWriter> coded_owner(&coded, WebPMemoryWriterClear);
        compress(coded);

        const WebPData picture = {coded.mem, coded.size};
        const WebpOwner<WebPMux> chunks(WebPMuxCreate(&picture, 0), WebPMuxDelete);
        const auto add = [&](const char* name, const std::string& bytes) {
            const WebPData data = webp_data(bytes);
            check(WebPMuxSetChunk(chunks.get(), name, &data, 1) == WEBP_MUX_OK);
        };
        const Metadata& metadata = info().metadata;
        if (!metadata.colour.icc_profile.empty()) add("ICCP", metadata.colour.icc_profile);
        if (!metadata.exif.empty()) add("EXIF", format_exif(metadata.exif));

        WebPData whole{};
        const WebpOwner<WebPData> whole_owner(&whole, WebPDataClear);
        check(WebPMuxAssemble(chunks.get(), &whole) == WEBP_MUX_OK);
        file_.write(whole.bytes, whole.size);
    }

    io::OutputFile& file_;
    int quality_;
    Memory pixels_;
};

}  // namespace

std::unique_ptr<Reader> open_webp(io::InputFile& file, const ReadOptions& options) {
    auto reader = std::make_unique<WebpReader>(file, options);
    const int orientation = reader->orientation();
    return make_upright(file, std::move(reader), orientation);
}

std::unique_ptr<Writer> create_webp(io::OutputFile& file, const Info& info,
                                    const WriteOptions& options) {
    return std::make_unique<WebpWriter>(file, info, options.quality);
}

}  // namespace phasorblur::image
