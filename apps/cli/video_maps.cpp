#include "cli/video_maps.hpp"

#include <algorithm>

#include "cli/terminal.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {

VideoMaps::VideoMaps(const std::string& path, const FocusSettings& settings,
                     const video::Clip& video, const SurveyedMatte* matte)
    : frame_size_{video.frames().width, video.frames().height},
      frames_(path, settings, video, false) {
    if (!frames_.next()) file().fail("the clip of maps has no frames");
    pairing_.emplace(video, frames_);
    const video::Ratio aspect = video.frames().pixel_aspect;
    const Geometry geometry{frame_size_, {}, aspect.known() ? aspect.value() : 1};
    map_ = described_ = settings.blur.given.describe(frames_.format(), geometry, settings.is_matte);
    const bool settled = !described_.range.empty() ||
                         (described_.kind == MapKind::mask && !described_.scale.empty());
    drifts_ = !settled && frames_.is_piped();
    // A depth camera's first frames may be all holes.
    if (frames_.is_still() || settings.finds_focus() || drifts_ || surveyed(current())) {
        map_ = conclude_survey(file(), settings, [&] {
            MapSurvey survey = begin_survey(described_, frame_size_, settings, matte);
            survey.add(current());
            return survey;
        });
    }
    if (!settled && !drifts_ && !frames_.is_still()) {
        MapFrames again(path, settings, video, true);
        survey_rest(again);
    }
    if (matte != nullptr) map_.matte = matte->matte;
}

std::optional<FocusMap> VideoMaps::surveyed(ConstView values) const try {
    MapSurvey survey(described_, frame_size_);
    survey.add(values);
    return survey.map();
} catch (const Error&) {
    return std::nullopt;
}

void VideoMaps::survey_rest(MapFrames& again) try {
    Progress progress(file().name());
    for (std::int64_t count = 1; again.next(); ++count) {
        progress.count_frames(count);
        const std::optional<FocusMap> seen = surveyed(again.values());
        if (!seen) continue;
        if (map_.kind == MapKind::mask) map_.follow(*seen);
        map_.range = {std::min(map_.range.least, seen->range.least),
                      std::max(map_.range.greatest, seen->range.greatest)};
    }
} catch (const io::FileError&) {
    // next() meets the same break, once the frames before it are safe.
}

ConstView VideoMaps::next() {
    if (pairing_->advance() && drifts_) {
        if (const std::optional<FocusMap> seen = surveyed(current())) map_.follow(*seen);
    }
    return current();
}

}  // namespace phasorblur::cli
