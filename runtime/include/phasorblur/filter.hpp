/// The simplest way to filter whole images and video. phasorblur.hpp leaves this header out.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "phasorblur/error.hpp"
#include "phasorblur/export.hpp"
#include "phasorblur/map_channel.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur {

/// A whole map, of any size.
struct MapPicture {
    MapFormat format;
    ConstView pixels;
};

namespace detail {
struct FilterState;
}

/// Filters one image, or the frames of one video. It reads and surveys the maps, and keeps its
/// plans and streams for as long as the settings allow. Unlike a stream, it allocates as it goes.
/// One thread may use it at a time, and it goes on working after it has thrown.
class PHASORBLUR_API Filter {
public:
    /// A lenient filter ignores the options that do not apply to a frame, where another refuses
    /// them. That suits a program whose controls always have values.
    Filter() : Filter(false) {}
    explicit Filter(bool lenient);
    Filter(Filter&& other) noexcept;
    Filter& operator=(Filter&& other) noexcept;
    Filter(const Filter&) = delete;
    Filter& operator=(const Filter&) = delete;
    ~Filter();

    /// Any of them may change between frames.
    [[nodiscard]] Settings& settings();
    /// Comes before the first frame, and brings new plans. `pixel_aspect` is a pixel's width over
    /// its height, as it is shown.
    void set_layout(const Layout& layout, double pixel_aspect = 1);

    /// In each, `output` is either the same pixels as `input` or apart from them.
    void blur(ConstView input, View output);
    /// A `matte` is a mask of the subject that goes with a map of another kind. The map's range
    /// moves as FocusMap::follow() says, and `focus-at` is read each time that it changes. While
    /// the maps so far have had only holes, this throws Error::Code::invalid_state.
    void focus(ConstView input, const MapPicture& map, const std::optional<MapPicture>& matte,
               View output);

    /// Returns the warnings since the last call. Each is given only once.
    std::vector<std::string> take_warnings();

private:
    std::unique_ptr<detail::FilterState> state_;
};

}  // namespace phasorblur
