// A photograph that may hold its own maps, as a phone's portraits do.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "image/portrait_contents.hpp"
#include "image/reader.hpp"

namespace phasorblur::image {

/// Its readers give rows in the orientation of the picture as shown, and need neither it nor the
/// file. Failures are io::FileError. Each call needs the embedded image that it reads to be there.
class Portrait {
public:
    /// Copies the embedded images, and decodes none. The file is left at its start, and able to
    /// seek.
    explicit Portrait(io::InputFile& file);

    [[nodiscard]] const PortraitContents& contents() const { return contents_; }
    [[nodiscard]] bool has_maps() const { return contents_.depth || contents_.matte; }
    /// Of the picture that viewers show, if it has maps.
    [[nodiscard]] Point size() const { return {picture_.width, picture_.height}; }

    /// With the picture's tags.
    [[nodiscard]] std::unique_ptr<Reader> open_original() const;
    /// That, or else the picture in `file`, which is the one given before and must outlive it.
    [[nodiscard]] std::unique_ptr<Reader> open_sharpest(io::InputFile& file) const;
    /// One channel of floats. `kind` is disparity or depth.
    [[nodiscard]] std::unique_ptr<Reader> open_depth(MapKind kind) const;
    [[nodiscard]] std::unique_ptr<Reader> open_matte() const;

    /// Whether the file says where its focus is.
    [[nodiscard]] bool names_focus() const;
    /// The disparity there, or else that of what is near in the middle. Decodes the depth map.
    [[nodiscard]] double focus() const;
    /// Whether there is a matte, and it is white anywhere, or at this pixel of the picture. Decodes
    /// the matte.
    [[nodiscard]] bool has_subject(std::optional<Point> pixel = {}) const;
    /// About the memory that those two take.
    [[nodiscard]] double decoding_bytes() const;

private:
    [[nodiscard]] std::unique_ptr<Reader> open(const EmbeddedImage& embedded,
                                               const char* what) const;
    [[nodiscard]] std::optional<Area> focus_area() const;

    std::string name_;
    PortraitContents contents_;
    Info picture_;
    int orientation_ = 1;  // the picture's, as an EXIF orientation
    std::vector<std::string> picture_warnings_;
};

}  // namespace phasorblur::image
