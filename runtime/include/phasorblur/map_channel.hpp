/// Masks and depth maps often come as pictures with several channels. This finds their values.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "phasorblur/export.hpp"
#include "phasorblur/focus.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur {

/// What is known of a picture that holds a map.
struct MapFormat {
    MapKind kind = MapKind::mask;
    /// Grey or colour, with or without alpha; or Yuv, whose luma is the map.
    Layout layout = {};
    /// As FocusMap::scale. If it is empty, it follows the layout's bits, and for a mask its range.
    MapRange scale = {};
    bool lossy = false;        ///< A lossy codec has left ripples in it.
    bool palette = false;      ///< Its colours come from a palette, as a segmenter's labels do.
    bool was_integer = false;  ///< Its floats were integers. Integer depths are millimetres.
};

namespace detail {
struct MapChannelState;
}

/// A mask is its picture's alpha if that varies, or else each pixel's brightest colour. Any other
/// map is the grey, or else the red.
class PHASORBLUR_API MapChannel {
public:
    /// `name` is R, G, B, A or Y, or is empty to choose by the contents. Throws Error if the
    /// picture has no such channel.
    explicit MapChannel(const MapFormat& format, std::string_view name = {});
    MapChannel(MapChannel&& other) noexcept;
    MapChannel& operator=(MapChannel&& other) noexcept;
    MapChannel(const MapChannel&) = delete;
    MapChannel& operator=(const MapChannel&) = delete;
    ~MapChannel();

    /// Until it is settled, look() at all the rows of each picture, and then choose(). In video, an
    /// empty mask may not yet show which channel it is in.
    [[nodiscard]] bool settled() const;
    void look(ConstView rows);
    /// Returns a warning, as Settings words them, or nothing.
    std::string choose();

    /// Of the one channel that values() gives, with its scale.
    [[nodiscard]] MapFormat format() const;
    /// They lie in `rows`, which may have any width, or in a copy that lasts until the next call.
    [[nodiscard]] ConstView values(ConstView rows);
    /// As values(), for depths that are not inverted. Where a depth map was filtered against an
    /// empty background of 0, the pixels on an outline seem very near, so these get back their
    /// surface's depth. The first and the last `depth_margin` rows are right only at the picture's
    /// own top and bottom.
    [[nodiscard]] ConstView depths(ConstView rows);
    static constexpr int depth_margin = 5;

private:
    std::unique_ptr<detail::MapChannelState> state_;
};

}  // namespace phasorblur
