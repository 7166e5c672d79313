// HEIC and AVIF, through libheif, which encodes only whole pictures.
#include <algorithm>
#include <array>
#include <exception>
#include <new>

#include "image/bytes.hpp"
#include "image/codecs.hpp"
#include "image/heif_file.hpp"

namespace phasorblur::image {
namespace {

/// Ten bits are the most that all decoders take. Before 1.15.2, libheif gives them an AV1 profile
/// on which the encoder aborts.
int bits_to_store(Sample sample, heif_compression_format codec) {
    if (sample == Sample::u8) return 8;
    const bool aborts = heif_get_version_number() < LIBHEIF_MAKE_VERSION(1, 15, 2);
    return codec == heif_compression_AV1 && aborts ? 12 : 10;
}

class HeifWriter final : public Writer {
public:
    HeifWriter(io::OutputFile& file, const Info& info, int quality, heif_compression_format codec)
        : Writer(info),
          file_(file),
          name_(codec == heif_compression_AV1 ? "AVIF" : "HEIC"),
          bits_(bits_to_store(info.sample, codec)),
          context_(new_heif_context()),
          nclx_(heif_nclx_color_profile_alloc()) {
        constexpr int longest_side = 16384;
        if (std::max(info.width, info.height) > longest_side) {
            file_.fail(name_ + " is written with at most " + std::to_string(longest_side) +
                       " pixels to a side");
        }
        if (!nclx_) throw std::bad_alloc();
        choose_encoder(codec, quality);
        create_image(quality == 100);
    }

private:
    static constexpr std::array<heif_channel, 4> channels = {heif_channel_R, heif_channel_G,
                                                             heif_channel_B, heif_channel_Alpha};

    void check(const heif_error& error) const {
        if (error.code != heif_error_Ok)
            file_.fail("cannot write " + name_ + ": " + heif_message(error));
    }

    void choose_encoder(heif_compression_format codec, int quality) {
        if (heif_have_encoder_for_format(codec) == 0) {
            file_.fail("this system's libheif has no " + name_ +
                       " encoder; choose another format, as with --format jpg");
        }
        heif_encoder* encoder = nullptr;
        check(heif_context_get_encoder_for_format(context_.get(), codec, &encoder));
        encoder_.reset(encoder);
        check(heif_encoder_set_lossy_quality(encoder, quality));
        if (quality == 100) check(heif_encoder_set_lossless(encoder, 1));
        // Halved chroma shows on the rims of discs, but phones decode no other kind of HEIC.
        const bool whole_chroma = quality >= (codec == heif_compression_AV1 ? 90 : 100);
        // An encoder that lacks one of these does without it.
        heif_encoder_set_parameter_string(encoder, "chroma", whole_chroma ? "444" : "420");
        heif_encoder_set_parameter_integer(encoder, "speed", 8);
        heif_encoder_set_parameter_string(encoder, "preset", "fast");
    }

    void create_image(bool lossless) {
        heif_image* image = nullptr;
        check(heif_image_create(info().width, info().height, heif_colorspace_RGB, heif_chroma_444,
                                &image));
        image_.reset(image);
        for (int c = 0; c < info().channels; ++c) {
            check(heif_image_add_plane(image, channels[c], info().width, info().height, bits_));
        }

        const ColourTags& tags = info().metadata.colour;
        if (!tags.icc_profile.empty() && !tags.cicp) {
            check(heif_image_set_raw_color_profile(image, "prof", tags.icc_profile.data(),
                                                   tags.icc_profile.size()));
        }
        const Cicp cicp = tags.cicp.value_or(
            tags.icc_profile.empty()
                ? Cicp{}
                : Cicp{heif_color_primaries_unspecified, heif_transfer_characteristic_unspecified});
        check(heif_nclx_color_profile_set_color_primaries(nclx_.get(), cicp.primaries));
        check(heif_nclx_color_profile_set_transfer_characteristics(nclx_.get(), cicp.transfer));
        nclx_->matrix_coefficients =
            lossless ? heif_matrix_coefficients_RGB_GBR
            : cicp.primaries == heif_color_primaries_ITU_R_BT_2020_2_and_2100_0
                ? heif_matrix_coefficients_ITU_R_BT_2020_2_non_constant_luminance
                : heif_matrix_coefficients_ITU_R_BT_601_6;
        nclx_->full_range_flag = 1;
        check(heif_image_set_nclx_color_profile(image, nclx_.get()));
    }

    void encode(int y, const std::byte* row) override {
        const std::size_t width = info().width, step = info().channels;
        for (std::size_t c = 0; c < step; ++c) {
            int stride = 0;
            auto* to = reinterpret_cast<std::byte*>(
                heif_image_get_plane(image_.get(), channels[c], &stride));
            to += std::ptrdiff_t{y} * stride;
            if (info().sample == Sample::u8) {
                for (std::size_t x = 0; x < width; ++x) to[x] = row[x * step + c];
                continue;
            }
            for (std::size_t x = 0; x < width; ++x) {
                const unsigned most = (1U << bits_) - 1;
                const unsigned code = load<std::uint16_t>(row, x * step + c);
                store(to, x, static_cast<std::uint16_t>((code * most + 0x7fff) / 0xffff));
            }
        }
    }

    void finish() override {
        const HeifOwner<heif_encoding_options> options(heif_encoding_options_alloc());
        options->output_nclx_profile = nclx_.get();
        options->save_two_colr_boxes_when_ICC_and_nclx_available = 1;
        options->macOS_compatibility_workaround_no_nclx_profile = 0;
        heif_image_handle* handle = nullptr;
        check(heif_context_encode_image(context_.get(), image_.get(), encoder_.get(), options.get(),
                                        &handle));
        const HeifOwner<heif_image_handle> owner(handle);
        if (!info().metadata.exif.empty()) {
            const std::string exif = format_exif(info().metadata.exif);
            check(heif_context_add_exif_metadata(context_.get(), handle, exif.data(),
                                                 static_cast<int>(exif.size())));
        }

        heif_writer writer = {};
        writer.writer_api_version = 1;
        writer.write = [](heif_context*, const void* data, std::size_t size, void* self) {
            static_cast<HeifWriter*>(self)->write(data, size);
            return heif_error{heif_error_Ok, heif_suberror_Unspecified, ""};
        };
        check(heif_context_write(context_.get(), &writer, this));
        if (failure_) std::rethrow_exception(failure_);
    }

    /// Exceptions may not pass through libheif's C interface.
    void write(const void* data, std::size_t size) noexcept {
        try {
            file_.write(data, size);
        } catch (...) {
            failure_ = std::current_exception();
        }
    }

    io::OutputFile& file_;
    std::string name_;
    int bits_;
    HeifOwner<heif_context> context_;
    HeifOwner<heif_color_profile_nclx> nclx_;
    HeifOwner<heif_encoder> encoder_;
    HeifOwner<heif_image> image_;
    std::exception_ptr failure_;
};

}  // namespace

std::unique_ptr<Writer> create_heic(io::OutputFile& file, const Info& info,
                                    const WriteOptions& options) {
    return std::make_unique<HeifWriter>(file, info, options.quality, heif_compression_HEVC);
}

std::unique_ptr<Writer> create_avif(io::OutputFile& file, const Info& info,
                                    const WriteOptions& options) {
    return std::make_unique<HeifWriter>(file, info, options.quality, heif_compression_AV1);
}

}  // namespace phasorblur::image
