// A depth map or a mask in an image file, read as it was meant.
#pragma once

#include <exception>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "image/portrait.hpp"
#include "image/reader.hpp"
#include "phasorblur/map_channel.hpp"

namespace phasorblur::image {

/// Whether a map matches its photograph as shown, or as stored, before the EXIF orientation.
enum class MapOrientation { upright, stored };

struct MapChoices {
    MapKind kind = MapKind::radius;
    std::string channel = {};  ///< R, G, B, A or Y, or an OpenEXR name or its end. Empty to guess.
    std::optional<MapOrientation> orientation = {};
    /// Whether `orientation` is another map's, and counts only where this one's shape cannot tell.
    bool borrows_orientation = false;
    bool inverted = false;
    std::optional<Page> page = {};  ///< Of a stack of maps.

    /// Whether its values are distances, so that 0 is empty.
    [[nodiscard]] bool is_depth() const { return kind == MapKind::depth && !inverted; }
    /// What finds the map among an OpenEXR file's channels.
    [[nodiscard]] ReadOptions read_options() const;
    /// The EXIF orientation to apply to a map of this size that has none of its own. `shown` is the
    /// picture's size once its own orientation is applied. Nothing if it is ambiguous.
    [[nodiscard]] std::optional<int> exif_orientation_for(Point map, Point shown,
                                                          int picture_orientation) const;
};

/// The warning for an ambiguous one.
inline constexpr const char* ambiguous_orientation_warning =
    "the picture is stored rotated or mirrored, and the map's shape does not tell whether it was "
    "made before or after that was undone. It is taken to be upright; --map-orientation stored or "
    "upright settles it";

class MapFile {
public:
    /// For the image with this info and EXIF orientation. Reads only the header. `file` must
    /// outlive it. The map in a phone's portrait is its embedded image of that kind, unless a
    /// channel is named.
    MapFile(io::InputFile& file, const MapChoices& choices, const Info& photo,
            int picture_orientation = 1);
    /// An embedded image of the portrait that has been found in `file`. It leaves the file's
    /// position alone.
    MapFile(io::InputFile& file, MapKind kind, const Portrait& portrait);

    [[nodiscard]] const io::InputFile& input() const { return file_; }
    /// About what reading it takes.
    [[nodiscard]] double buffer_bytes() const { return buffer_bytes_; }
    /// Settles which channel it is, for which it may read the whole file. Comes before open().
    void choose_channel();
    /// The photograph has grown, and its first pixels are now this `part` of it. The map stays over
    /// those, and open() gives more of it to cover the rest.
    void follow_growth(const Info& photo, Rect part);

    /// One channel of values as they were stored, in the photograph's orientation. Each call starts
    /// from the top, and ends the use of the reader before.
    [[nodiscard]] std::unique_ptr<Reader> open() const;
    /// Of what open() has given.
    [[nodiscard]] MapFormat format(const Reader& opened) const;
    [[nodiscard]] const std::vector<std::string>& warnings() const { return warnings_; }

private:
    void look_for_portrait();
    void use_embedded(const Portrait& portrait);
    [[nodiscard]] std::unique_ptr<Reader> open_whole() const;
    void choose_orientation(const Reader& map, const Info& photo, int picture_orientation);

    io::InputFile& file_;
    MapChoices choices_;
    ReadOptions options_;
    std::optional<Portrait> portrait_;
    std::exception_ptr damage_;  // why the file could not be taken for a portrait
    bool names_channels_ = false;
    int orientation_ = 1;  // as an EXIF orientation
    std::shared_ptr<MapChannel> channel_;
    MapRange scale_;  // of floats that were integers
    Point photo_size_;
    std::optional<Rect> own_part_;  // of a photograph that has grown
    double buffer_bytes_ = 0;
    std::vector<std::string> warnings_;
};

}  // namespace phasorblur::image
