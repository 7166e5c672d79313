// HEIC and AVIF, through libheif, which decodes only whole pictures.
#include <algorithm>
#include <array>

#include "image/alpha.hpp"
#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/heif_file.hpp"
#include "image/upright.hpp"

namespace phasorblur::image {
namespace {

/// Viewers show a still picture with the sRGB curve if it names none, or that of video.
std::optional<Cicp> cicp_of(const heif_color_profile_nclx& nclx) {
    constexpr std::array<int, 6> shown_as_srgb = {0, 1, 2, 6, 14, 15};
    const Cicp srgb;
    Cicp cicp{nclx.color_primaries, nclx.transfer_characteristics};
    if (cicp.primaries == heif_color_primaries_unspecified) cicp.primaries = srgb.primaries;
    if (std::count(shown_as_srgb.begin(), shown_as_srgb.end(), cicp.transfer) != 0)
        cicp.transfer = srgb.transfer;
    if (cicp.primaries == srgb.primaries && cicp.transfer == srgb.transfer) return std::nullopt;
    return cicp;
}

/// Reads the primary image, or an auxiliary one as grey. libheif rotates and crops it.
class HeifReader final : public Reader {
public:
    HeifReader(io::InputFile& file, const ReadOptions& options)
        : Reader(options), heif_(file), image_(options.item ? nullptr : heif_.primary()) {
        for (const HeifAuxiliary& auxiliary : heif_.auxiliaries()) {
            if (auxiliary.id == options.item) image_ = auxiliary.handle.get();
        }
        if (image_ == nullptr) file.fail("it has no such auxiliary image");
        set_size(file, heif_image_handle_get_width(image_), heif_image_handle_get_height(image_));
        const int bits = heif_image_handle_get_luma_bits_per_pixel(image_);
        if (bits < 1 || bits > 16) file.fail("libheif cannot tell how many bits its samples have");
        info_.sample = bits > 8 ? Sample::u16 : Sample::u8;
        if (bits % 8 != 0) storage_.maximum = (1 << bits) - 1;
        storage_.lossy = true;
        storage_.orientation =
            heif_.boxes().orientation_of(options.item.value_or(heif_.primary_id()));
        if (!options.item) {
            read_colour();
            read_exif();
            warn_of_the_rest(options.beside_map);
        }
        // The decoder's planes, libheif's copy of them, those in RGB, and those rotated.
        const double samples = 1.0 * heif_image_handle_get_ispe_width(image_) *
                               heif_image_handle_get_ispe_height(image_) *
                               (info_.alpha == Alpha::none ? 3 : 4);
        buffer_bytes_ =
            2.0 * static_cast<double>(heif_.bytes().size()) + 3 * samples * bytes_of(info_.sample);
    }

private:
    void read_colour() {
        ColourTags& tags = info_.metadata.colour;
        tags.icc_profile.resize(heif_image_handle_get_raw_color_profile_size(image_));
        if (!tags.icc_profile.empty())
            heif_.check(heif_image_handle_get_raw_color_profile(image_, tags.icc_profile.data()));
        heif_color_profile_nclx* nclx = nullptr;
        if (heif_image_handle_get_nclx_color_profile(image_, &nclx).code == heif_error_Ok) {
            const HeifOwner<heif_color_profile_nclx> owner(nclx);
            // Beside a profile it is there for its matrix, unless it says HDR, as no profile can.
            const int curve = nclx->transfer_characteristics;
            if (tags.icc_profile.empty() ||
                curve == heif_transfer_characteristic_ITU_R_BT_2100_0_PQ ||
                curve == heif_transfer_characteristic_ITU_R_BT_2100_0_HLG)
                tags.cicp = cicp_of(*nclx);
        }
        constexpr std::size_t space_offset = 16;
        info_.channels = tags.icc_profile.find("GRAY", space_offset) == space_offset ? 1 : 3;
        if (heif_image_handle_has_alpha_channel(image_) == 0) return;
        info_.channels += 1;
        info_.alpha = Alpha::straight;
        premultiplied_ = heif_image_handle_is_premultiplied_alpha(image_) != 0;
    }

    /// In these formats EXIF's orientation only repeats what the file's own properties say.
    void read_exif() {
        const int orientation = parse_exif(heif_.exif(), info_.metadata);
        if (orientation != 1 && storage_.orientation == 1) {
            warnings_.emplace_back(
                "only its EXIF gives an orientation, which does not count in this format, so it is "
                "not rotated");
        }
        if (auto& resolution = info_.metadata.resolution;
            resolution && swaps_axes(storage_.orientation))
            std::swap(resolution->x, resolution->y);
    }

    void warn_of_the_rest(bool beside_map) {
        using Kind = HeifAuxiliary::Kind;
        const HeifBoxes& boxes = heif_.boxes();
        if (!heif_.xmp(image_).empty()) leave_out_tag("the XMP");
        for (const HeifAuxiliary& auxiliary : heif_.auxiliaries()) {
            if (auxiliary.kind == Kind::gain_map) leave_out_gain_map();
            if (auxiliary.kind == Kind::depth && !beside_map) leave_out("the depth map");
            if (auxiliary.kind == Kind::matte && !beside_map) leave_out("the matte");
            if (auxiliary.kind == Kind::alpha && info_.alpha == Alpha::none)
                leave_out("the alpha, whose size is not the picture's,");
        }
        if (!boxes.tone_maps.empty()) leave_out_gain_map();
        if (boxes.has_film) leave_out("the film after the picture");
        if (heif_.has_other_pictures()) leave_out_later_pictures();
    }

    void decode_picture() {
        // A grid states its size a second time. This keeps that near what has been planned for.
        constexpr int largest_tile = 4096;
        heif_context_set_maximum_image_size_limit(
            heif_.context(),
            1 + std::max({heif_image_handle_get_ispe_width(image_),
                          heif_image_handle_get_ispe_height(image_), largest_tile}));
        // A map's values are its luma as it is stored.
        const bool is_map = image_ != heif_.primary();
        heif_image* pixels = nullptr;
        heif_.check(heif_decode_image(image_, &pixels,
                                      is_map ? heif_colorspace_undefined : heif_colorspace_RGB,
                                      is_map ? heif_chroma_undefined : heif_chroma_444, nullptr));
        pixels_.reset(pixels);
        channels_ = {heif_channel_R, heif_channel_G, heif_channel_B};
        if (heif_image_has_channel(pixels, heif_channel_Y) != 0) channels_[0] = heif_channel_Y;
        channels_[info_.colours()] = heif_channel_Alpha;
        for (int c = 0; c < info_.channels; ++c) {
            if (heif_image_get_width(pixels, channels_[c]) != info_.width ||
                heif_image_get_height(pixels, channels_[c]) != info_.height)
                heif_.input().fail("its pixels do not have the size that its header gives");
        }
    }

    void copy_channel(int c, int y, std::byte* row) const {
        int stride = 0;
        const auto* from = reinterpret_cast<const std::byte*>(
            heif_image_get_plane_readonly(pixels_.get(), channels_[c], &stride));
        from += std::ptrdiff_t{y} * stride;
        const unsigned most =
            (1U << heif_image_get_bits_per_pixel_range(pixels_.get(), channels_[c])) - 1;
        const int size = bytes_of(info_.sample);
        const std::size_t width = info_.width, step = info_.channels;
        if (most == 0xff && size == 1) {
            for (std::size_t x = 0; x < width; ++x) row[x * step + c] = from[x];
            return;
        }
        for (std::size_t x = 0; x < width; ++x) {
            const unsigned code =
                most > 0xff ? load<std::uint16_t>(from, x) : load<std::uint8_t>(from, x);
            store_fraction(row, x * step + c, size, std::min(code, most), most);
        }
    }

    void decode(int y, std::byte* row) override {
        if (y == 0) decode_picture();
        for (int c = 0; c < info_.channels; ++c) copy_channel(c, y, row);
        if (premultiplied_) divide_by_alpha(row, info_);
        if (y == info_.height - 1) pixels_.reset();
    }

    HeifFile heif_;
    const heif_image_handle* image_;
    bool premultiplied_ = false;
    HeifOwner<heif_image> pixels_;
    std::array<heif_channel, 4> channels_ = {};
};

}  // namespace

std::unique_ptr<Reader> open_heif(io::InputFile& file, const ReadOptions& options) {
    return std::make_unique<HeifReader>(file, options);
}

}  // namespace phasorblur::image
