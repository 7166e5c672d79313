// A HEIC or AVIF file as libheif has parsed it.
#pragma once

#include <libheif/heif.h>

#include <memory>
#include <string>
#include <vector>

#include "image/heif_boxes.hpp"
#include "image/reader.hpp"

namespace phasorblur::image {

struct HeifRelease {
    void operator()(heif_context* context) const { heif_context_free(context); }
    void operator()(heif_image_handle* handle) const { heif_image_handle_release(handle); }
    void operator()(heif_image* image) const { heif_image_release(image); }
    void operator()(heif_encoder* encoder) const { heif_encoder_release(encoder); }
    void operator()(heif_encoding_options* options) const { heif_encoding_options_free(options); }
    void operator()(heif_color_profile_nclx* nclx) const { heif_nclx_color_profile_free(nclx); }
    void operator()(const heif_depth_representation_info* info) const {
        heif_depth_representation_info_free(info);
    }
};

template <typename T>
using HeifOwner = std::unique_ptr<T, HeifRelease>;

/// The first call loads libheif's plug-ins.
HeifOwner<heif_context> new_heif_context();

/// On one line.
std::string heif_message(const heif_error& error);

/// An image that goes with the primary one.
struct HeifAuxiliary {
    enum class Kind { other, alpha, depth, matte, gain_map };

    heif_item_id id;
    Kind kind;
    HeifOwner<heif_image_handle> handle;
};

class HeifFile {
public:
    /// Reads all that is left of `file`, which must outlive it.
    explicit HeifFile(io::InputFile& file);

    [[nodiscard]] const io::InputFile& input() const { return file_; }
    [[nodiscard]] std::string_view bytes() const { return bytes_; }
    [[nodiscard]] const HeifBoxes& boxes() const { return boxes_; }
    [[nodiscard]] heif_context* context() const { return context_.get(); }
    [[nodiscard]] const heif_image_handle* primary() const { return primary_.get(); }
    [[nodiscard]] heif_item_id primary_id() const { return primary_id_; }
    [[nodiscard]] const std::vector<HeifAuxiliary>& auxiliaries() const { return auxiliaries_; }

    [[nodiscard]] bool has_other_pictures() const;

    /// Each is empty if the image has none.
    [[nodiscard]] std::string exif() const;
    [[nodiscard]] std::string xmp(const heif_image_handle* image) const;

    /// Throws io::FileError if it is a failure.
    void check(const heif_error& error) const;

private:
    [[nodiscard]] std::string metadata(const heif_image_handle* image, const char* type,
                                       std::string_view content_type) const;
    void list_auxiliaries();

    io::InputFile& file_;
    std::string bytes_;
    HeifBoxes boxes_;
    bool has_second_file_ = false;
    HeifOwner<heif_context> context_;
    HeifOwner<heif_image_handle> primary_;
    heif_item_id primary_id_ = 0;
    std::vector<HeifAuxiliary> auxiliaries_;
};

}  // namespace phasorblur::image
