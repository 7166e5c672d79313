// One of a video's maps, from frame to frame: its channel, its range and its focus.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "phasorblur/filter.hpp"

namespace phasorblur::detail {

class MapFollower {
public:
    explicit MapFollower(bool is_matte) : is_matte_(is_matte) {}

    /// Takes the next picture, and adds to `warnings`. `matte` is null, or has taken this frame's.
    /// Throws Error::Code::invalid_state if there is nothing yet to plan for.
    void take(const MapPicture& picture, const Settings& settings, const Geometry& image,
              const MapFollower* matte, std::vector<std::string>& warnings);

    /// What to plan for, and its values. Those last as the picture does.
    [[nodiscard]] const FocusMap& map() const { return map_; }
    [[nodiscard]] ConstView values() const { return values_; }

private:
    void read_channel(const MapPicture& picture, const Settings& settings,
                      std::vector<std::string>& warnings);
    /// Whether a survey of one more map could change the range or the scale.
    [[nodiscard]] bool may_drift() const;

    bool is_matte_;
    MapFormat format_;
    std::string channel_name_;
    std::optional<MapChannel> channel_;
    ConstView values_;

    FocusMap asked_;                // as the settings describe it
    std::optional<FocusMap> seen_;  // the range and the scale of the maps so far
    std::optional<Point> probed_;   // the pixel at which `focus_` was read
    std::optional<double> focus_;   // from a pixel, or from the subject
    FocusMap map_;
};

/// Whether one stream can take both maps, and whether it need not even refocus.
bool same_shape(const FocusMap& a, const FocusMap& b);
bool same_meaning(const FocusMap& a, const FocusMap& b);

}  // namespace phasorblur::detail
