// The maps for a clip, with the range and the focus to read them by.
#pragma once

#include <optional>

#include "cli/video_pairing.hpp"

namespace phasorblur::cli {

class VideoMaps {
public:
    /// Finds the range and the focus: over the whole of a file or a folder, or in a pipe's first
    /// frame. The settings and the video outlive it. `matte` may be null.
    VideoMaps(const std::string& path, const FocusSettings& settings, const video::Clip& video,
              const SurveyedMatte* matte);

    [[nodiscard]] const io::InputFile& file() const { return frames_.file(); }
    [[nodiscard]] double bytes() const { return frames_.bytes(); }
    [[nodiscard]] const FocusMap& map() const { return map_; }
    /// Whether map() may change from frame to frame.
    [[nodiscard]] bool drifts() const { return drifts_; }

    /// The values that next() last gave, or else the first.
    [[nodiscard]] ConstView current() const { return frames_.values(); }
    /// The values for the video's current frame. Throws io::FileError if the maps have ended.
    ConstView next();

private:
    /// Nothing if the frame is all holes.
    [[nodiscard]] std::optional<FocusMap> surveyed(ConstView values) const;
    void survey_rest(MapFrames& again);

    Point frame_size_;
    MapFrames frames_;
    std::optional<Pairing> pairing_;
    FocusMap described_;  // before any survey
    FocusMap map_;
    bool drifts_ = false;
};

}  // namespace phasorblur::cli
