// The maps for a clip: one image for all its frames, or a Y4M clip with a frame for each.
#pragma once

#include <optional>
#include <vector>

#include "cli/focus_job.hpp"
#include "video/clip.hpp"

namespace phasorblur::cli {

class VideoMaps {
public:
    /// Finds the range and the focus: over the whole of a file, or in a pipe's first frame. The
    /// settings outlive it. `matte` may be null.
    VideoMaps(const std::string& path, const FocusSettings& settings, Point frame_size,
              const SurveyedMatte* matte);

    [[nodiscard]] const io::InputFile& file() const { return file_; }
    [[nodiscard]] double bytes() const { return bytes_; }
    [[nodiscard]] const FocusMap& map() const { return map_; }
    /// Whether map() may change from frame to frame.
    [[nodiscard]] bool drifts() const { return drifts_; }

    /// The values that next() last gave, or will give first.
    [[nodiscard]] ConstView current();
    /// The values for the next frame. Throws io::FileError if a clip has no more.
    ConstView next();

private:
    void load_image(const SurveyedMatte* matte);
    void open_clip(const std::string& path, const SurveyedMatte* matte);
    /// Nothing if the frame is all holes.
    [[nodiscard]] std::optional<FocusMap> surveyed(ConstView values) const;
    void survey_rest(const std::string& path);

    const FocusSettings& settings_;
    Point frame_size_;
    io::InputFile file_;
    std::vector<std::byte> image_;
    std::optional<video::Clip> clip_;
    FocusMap described_;  // before any survey
    FocusMap map_;
    double bytes_ = 0;
    bool drifts_ = false;
    bool begun_ = false;
};

}  // namespace phasorblur::cli
