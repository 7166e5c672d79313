// The auxiliary images of HEIC and AVIF, with what Apple's XMP or the codec says of their range.
#include "image/exif.hpp"
#include "image/heif_file.hpp"
#include "image/portrait_finders.hpp"

namespace phasorblur::image {
namespace {

/// From the depth representation information of ITU-T H.265.
std::optional<DepthCoding> stated_coding(const HeifAuxiliary& depth) {
    const heif_depth_representation_info* info = nullptr;
    heif_image_handle_get_depth_image_representation_info(depth.handle.get(), depth.id, &info);
    if (info == nullptr) return std::nullopt;
    const HeifOwner<const heif_depth_representation_info> owner(info);
    const bool has_distances = info->has_z_near != 0 && info->has_z_far != 0;
    switch (info->depth_representation_type) {
        case heif_depth_representation_type_uniform_inverse_Z:
            return has_distances ? DepthCoding{1 / info->z_far, 1 / info->z_near} : DepthCoding{};
        case heif_depth_representation_type_uniform_disparity:
            if (info->has_d_min == 0 || info->has_d_max == 0) return DepthCoding{};
            return DepthCoding{info->d_min, info->d_max};
        case heif_depth_representation_type_uniform_Z:
            if (has_distances) return DepthCoding{1 / info->z_near, 1 / info->z_far, true};
            return std::nullopt;
        default:
            return std::nullopt;
    }
}

void read_heif_coding(const HeifFile& heif, const HeifAuxiliary& depth,
                      PortraitContents& contents) {
    std::optional<DepthCoding> coding =
        read_apple_coding(heif.xmp(depth.handle.get()), heif.input());
    if (coding) contents.convention = "Apple";
    if (!coding) coding = stated_coding(depth);
    contents.coding = coding.value_or(DepthCoding{});
    if (coding) return;
    contents.warnings.emplace_back(
        "it does not say what its depth map's values mean, so white is taken to be near; "
        "--invert-map inverts them");
}

}  // namespace

void find_heif_portrait(io::InputFile& file, PortraitContents& contents) {
    const HeifFile heif(file);
    std::shared_ptr<const std::string> bytes;
    for (const HeifAuxiliary& auxiliary : heif.auxiliaries()) {
        const bool is_depth = auxiliary.kind == HeifAuxiliary::Kind::depth;
        std::optional<EmbeddedImage>& embedded = is_depth ? contents.depth : contents.matte;
        if (embedded || (!is_depth && auxiliary.kind != HeifAuxiliary::Kind::matte)) continue;
        if (!bytes) bytes = std::make_shared<const std::string>(heif.bytes());
        embedded = EmbeddedImage{bytes, auxiliary.id};
        if (is_depth) read_heif_coding(heif, auxiliary, contents);
    }
    if (!bytes) return;
    if (contents.convention.empty()) contents.convention = contents.matte ? "Apple" : "HEIF";
    read_focus_region(heif.xmp(heif.primary()), file, contents);
    contents.subject_area = parse_subject_area(heif.exif());
}

}  // namespace phasorblur::image
