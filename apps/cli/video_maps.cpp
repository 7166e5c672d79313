#include "cli/video_maps.hpp"

#include <algorithm>

#include "io/errors.hpp"
#include "io/path.hpp"

namespace phasorblur::cli {

VideoMaps::VideoMaps(const std::string& path, const FocusSettings& settings, Point frame_size,
                     const SurveyedMatte* matte)
    : settings_(settings), frame_size_(frame_size), file_(path) {
    file_.peek(9) == "YUV4MPEG2" ? open_clip(path, matte) : load_image(matte);
    if (matte != nullptr) map_.matte = matte->matte;
}

void VideoMaps::load_image(const SurveyedMatte* matte) {
    image::MapFile image(file_, settings_.map, {frame_size_.x, frame_size_.y});
    map_ = survey_file(image, {frame_size_}, settings_, matte);
    bytes_ = 1.0 * map_.width * map_.height * bytes_of(map_.sample);
    check_memory(file_, bytes_ + image.buffer_bytes(), settings_.blur.max_bytes);
    image_.resize(static_cast<std::size_t>(bytes_));
    const std::unique_ptr<image::Reader> reader = image.open();
    for (int y = 0; y < map_.height; ++y) reader->read_row(&image_[y * reader->info().row_bytes()]);
}

void VideoMaps::open_clip(const std::string& path, const SurveyedMatte* matte) {
    const video::Frames& frames = clip_.emplace(file_).header().frames;
    bytes_ = 2.0 * static_cast<double>(frames.bytes());
    check_memory(file_, bytes_, settings_.blur.max_bytes);
    if (!clip_->next()) file_.fail("the clip of maps has no frames");

    const MapChannel luma = blaming(file_, [&] {
        return MapChannel({settings_.map.kind, frames.layout()}, settings_.map.channel);
    });
    described_ = settings_.blur.given.describe(luma.format(), {frame_size_}, settings_.is_matte);
    std::error_code error;
    const bool is_file = path != "-" && std::filesystem::is_regular_file(io::path_of(path), error);
    const bool settled = !described_.range.empty() ||
                         (described_.kind == MapKind::mask && !described_.scale.empty());
    map_ = described_;
    // A depth camera's first frames may be all holes.
    if (settings_.finds_focus() || !(is_file || settled) || surveyed(clip_->view())) {
        map_ = conclude_survey(file_, settings_, [&] {
            MapSurvey survey = begin_survey(described_, frame_size_, settings_, matte);
            survey.add(clip_->view());
            return survey;
        });
    }
    drifts_ = !settled && !is_file;
    if (!settled && is_file) survey_rest(path);
}

std::optional<FocusMap> VideoMaps::surveyed(ConstView values) const try {
    MapSurvey survey(described_, frame_size_);
    survey.add(values);
    return survey.map();
} catch (const Error&) {
    return std::nullopt;
}

void VideoMaps::survey_rest(const std::string& path) try {
    io::InputFile again(path);
    for (video::Clip clip(again); clip.next();) {
        const std::optional<FocusMap> seen = surveyed(clip.view());
        if (!seen) continue;
        if (map_.kind == MapKind::mask) map_.follow(*seen);
        map_.range = {std::min(map_.range.least, seen->range.least),
                      std::max(map_.range.greatest, seen->range.greatest)};
    }
} catch (const io::FileError&) {
    // next() meets the same break, once the frames before it are safe.
}

ConstView VideoMaps::current() {
    if (clip_) return clip_->view();
    return ConstView::planar(image_.data(), map_.width, map_.height, map_.sample);
}

ConstView VideoMaps::next() {
    if (!clip_) return current();
    if (std::exchange(begun_, true) && !clip_->next())
        file_.fail("the clip of maps ends before the video");
    if (drifts_) {
        if (const std::optional<FocusMap> seen = surveyed(clip_->view())) map_.follow(*seen);
    }
    return clip_->view();
}

}  // namespace phasorblur::cli
