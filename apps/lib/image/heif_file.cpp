#include "image/heif_file.hpp"

#include <algorithm>
#include <new>

#include "image/bytes.hpp"
#include "image/file_format.hpp"

namespace phasorblur::image {
namespace {

HeifAuxiliary::Kind kind_of_auxiliary(std::string_view urn) {
    using Kind = HeifAuxiliary::Kind;
    if (contains(urn, ":2015:auxid:1") || contains(urn, ":auxiliary:alpha")) return Kind::alpha;
    if (contains(urn, ":2015:auxid:2") || contains(urn, ":auxiliary:depth")) return Kind::depth;
    if (contains(urn, ":aux:portraiteffectsmatte")) return Kind::matte;
    return contains(urn, ":aux:hdrgainmap") ? Kind::gain_map : Kind::other;
}

}  // namespace

HeifOwner<heif_context> new_heif_context() {
    // A plug-in that fails to load shows later, as a codec that is missing.
    [[maybe_unused]] static const heif_error loaded = heif_init(nullptr);
    HeifOwner<heif_context> context(heif_context_alloc());
    if (!context) throw std::bad_alloc();
    return context;
}

std::string heif_message(const heif_error& error) {
    std::string message = error.message != nullptr ? error.message : "";
    message.erase(message.find_last_not_of(" \n") + 1);
    std::replace(message.begin(), message.end(), '\n', ' ');
    return message;
}

HeifFile::HeifFile(io::InputFile& file)
    : file_(file),
      bytes_(file.read_all(std::size_t{1} << 30)),
      boxes_(parse_heif_boxes(bytes_)),
      context_(new_heif_context()) {
    if (boxes_.cut_short) file_.fail_truncated();
    has_second_file_ = format_that_starts(bytes().substr(boxes_.size)) != nullptr;
    unshare_heif_items(bytes_, boxes_);
    check(heif_context_read_from_memory_without_copy(context(), bytes_.data(), bytes_.size(),
                                                     nullptr));
    check(heif_context_get_primary_image_ID(context(), &primary_id_));
    heif_image_handle* primary = nullptr;
    check(heif_context_get_primary_image_handle(context(), &primary));
    primary_.reset(primary);
    list_auxiliaries();
}

bool HeifFile::has_other_pictures() const {
    return has_second_file_ || boxes_.has_sequence ||
           heif_context_get_number_of_top_level_images(context()) > 1;
}

void HeifFile::list_auxiliaries() {
    const int count = heif_image_handle_get_number_of_auxiliary_images(primary(), 0);
    if (count == 0) return;
    std::vector<heif_item_id> ids(count);
    heif_image_handle_get_list_of_auxiliary_image_IDs(primary(), 0, ids.data(), count);
    for (const heif_item_id id : ids) {
        heif_image_handle* handle = nullptr;
        check(heif_image_handle_get_auxiliary_image_handle(primary(), id, &handle));
        HeifOwner<heif_image_handle> owner(handle);
        const char* urn = nullptr;
        check(heif_image_handle_get_auxiliary_type(handle, &urn));
        const HeifAuxiliary::Kind kind = kind_of_auxiliary(urn);
#if LIBHEIF_HAVE_VERSION(1, 16, 0)
        heif_image_handle_release_auxiliary_type(handle, &urn);
#else
        heif_image_handle_free_auxiliary_types(handle, &urn);
#endif
        auxiliaries_.push_back({id, kind, std::move(owner)});
    }
}

std::string HeifFile::metadata(const heif_image_handle* image, const char* type,
                               std::string_view content_type) const {
    const int count = heif_image_handle_get_number_of_metadata_blocks(image, type);
    if (count == 0) return {};
    std::vector<heif_item_id> ids(count);
    heif_image_handle_get_list_of_metadata_block_IDs(image, type, ids.data(), count);
    for (const heif_item_id id : ids) {
        if (!starts_with(heif_image_handle_get_metadata_content_type(image, id), content_type))
            continue;
        std::string data(heif_image_handle_get_metadata_size(image, id), '\0');
        if (!data.empty()) check(heif_image_handle_get_metadata(image, id, data.data()));
        return data;
    }
    return {};
}

std::string HeifFile::exif() const {
    // The first four bytes say how many more come before the TIFF header.
    std::string data = metadata(primary(), "Exif", "");
    const std::uint64_t start = 4 + to_number(std::string_view(data).substr(0, 4), Endian::big);
    return data.erase(0, std::min<std::uint64_t>(start, data.size()));
}

std::string HeifFile::xmp(const heif_image_handle* image) const {
    return metadata(image, "mime", "application/rdf+xml");
}

void HeifFile::check(const heif_error& error) const {
    if (error.code == heif_error_Ok) return;
    const bool lacks_codec = error.subcode == heif_suberror_Unsupported_codec ||
                             error.code == heif_error_Plugin_loading_error;
    file_.fail((lacks_codec ? "this system's libheif has no decoder for it: "
                            : "libheif cannot read it: ") +
               heif_message(error));
}

}  // namespace phasorblur::image
