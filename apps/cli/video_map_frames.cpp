#include "cli/video_map_frames.hpp"

#include <algorithm>
#include <cstring>
#include <set>

#include "cli/terminal.hpp"
#include "image/file_format.hpp"
#include "image/upright.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"
#include "video/codecs.hpp"
#include "video/container.hpp"

namespace phasorblur::cli {
namespace {

/// The rows of one channel in memory.
class ViewReader final : public image::Reader {
public:
    ViewReader(ConstView view, Sample sample) : view_(view) {
        info_ = {view.width, view.height, 1, sample};
    }

private:
    void decode(int y, std::byte* row) override {
        const std::ptrdiff_t size = bytes_of(info_.sample);
        for (int x = 0; x < view_.width; ++x)
            std::memcpy(row + x * size, view_.crop({x, y, 1, 1}).data, size);
    }

    ConstView view_;
};

/// Pads each number, so that 9 sorts before 10.
std::string sorting_key(const std::string& name) {
    constexpr std::size_t digits = 20;
    std::string key;
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t end = std::min(name.find_first_not_of("0123456789", at), name.size());
        if (end > at) key.append(digits - std::min(digits, end - at), '0');
        key.append(name, at, end - at + 1);
        at = end + 1;
    }
    return key;
}

/// In order. Nothing if `path` is not a folder.
std::vector<std::string> pictures_in(const std::string& path) {
    std::error_code error;
    if (path == "-" || !std::filesystem::is_directory(io::path_of(path), error)) return {};
    std::set<std::pair<std::string, std::string>> sorted;
    for (const auto& entry : std::filesystem::directory_iterator(io::path_of(path), error)) {
        const std::string name = entry.path().filename().string();
        if (name[0] != '.' && image::find_format(entry.path().extension().string()) != nullptr)
            sorted.emplace(sorting_key(name), entry.path().string());
    }
    if (sorted.empty())
        throw io::FileError(path, error ? error.message() : "the folder holds no pictures");
    std::vector<std::string> pictures;
    pictures.reserve(sorted.size());
    for (const auto& one : sorted) pictures.push_back(one.second);
    return pictures;
}

}  // namespace

bool holds_video(io::InputFile& file) {
    // HEIC and AVIF start as MP4 does, and so do Canon's raw photographs.
    return file.peek(9) == "YUV4MPEG2" ||
           (image::format_that_starts(file.peek(12)) == nullptr &&
            file.peek(12).find("ftypcrx") != 4 && video::find_demuxer(file) != nullptr);
}

std::string maps_for_clip(const std::string& video, const std::string& map, bool must_be_named) {
    std::error_code error;
    if (map == "-" || !std::filesystem::is_directory(io::path_of(map), error)) return map;
    const std::filesystem::path input = io::path_of(video);
    std::vector<std::string> found;
    for (const auto& entry : std::filesystem::directory_iterator(io::path_of(map), error)) {
        const std::filesystem::path& path = entry.path();
        const bool named = path.stem() == input.stem() || path.stem() == input.filename();
        // shot.0001.png is one frame's map, and has another stem.
        if (named && !std::filesystem::equivalent(path, input, error))
            found.push_back(path.string());
    }
    if (found.size() == 1) return found[0];
    if (found.empty() && !must_be_named) return map;
    throw io::FileError(video, std::string(found.empty() ? "no map" : "more than one map") +
                                   " in " + map + " is named " + input.stem().string());
}

MapFrames::MapFrames(const std::string& path, const FocusSettings& settings,
                     const video::Clip& video, bool is_quiet)
    : settings_(settings),
      frame_size_{video.frames().width, video.frames().height},
      video_orientation_(video.movie() != nullptr ? video.movie()->orientation : 1),
      is_quiet_(is_quiet),
      pictures_(pictures_in(path)),
      file_(pictures_.empty() ? io::InputFile(path) : io::InputFile(std::string_view(), path)) {
    if (pictures_.empty() && holds_video(file_)) open_clip();
}

void MapFrames::open_clip() {
    const video::Frames& frames = clip_.emplace(file_).frames();
    const video::Movie* movie = clip_->movie();
    if (movie == nullptr || movie->orientation == 1) {
        const std::optional<int> orientation = settings_.map.exif_orientation_for(
            {frames.width, frames.height}, frame_size_, video_orientation_);
        if (!orientation) warn_of(image::ambiguous_orientation_warning);
        clip_orientation_ = orientation.value_or(1);
    }
    bytes_ = (clip_orientation_ == 1 ? 2.0 : 4.0) * static_cast<double>(frames.bytes());
    check_memory(file_, bytes_, settings_.blur.max_bytes);
    MapFormat format{settings_.map.kind, frames.layout()};
    format.lossy = movie != nullptr && !video::is_lossless(*movie);
    channel_ = blaming(file_, [&] { return MapChannel(format, settings_.map.channel); });
}

std::optional<video::Extent> MapFrames::measure() const {
    if (clip_) return clip_->measure();
    return video::Extent{static_cast<std::int64_t>(pictures_.size())};
}

bool MapFrames::next() {
    if (clip_) {
        if (!clip_->next()) {
            if (!clip_->complaint().empty()) warn_of("it is damaged: " + clip_->complaint());
            return false;
        }
        read_frame();
    } else if (count_ < pictures_.size()) {
        io::InputFile file(pictures_[count_]);
        read_picture(file);
    } else if (count_ == 0) {
        read_picture(file_);
    } else {
        return false;
    }
    ++count_;
    return true;
}

void MapFrames::read_frame() {
    if (!channel_->settled()) {
        channel_->look(clip_->view());
        if (const std::string warning = channel_->choose(); !warning.empty()) warn_of(warning);
    }
    format_ = channel_->format();
    values_ = settings_.map.is_depth() ? channel_->depths(clip_->view())
                                       : channel_->values(clip_->view());
    if (clip_orientation_ == 1) return;
    hold(*image::make_upright(file_,
                              std::make_unique<ViewReader>(values_, format_.layout.format.sample),
                              clip_orientation_));
    format_.layout.width = values_.width;
    format_.layout.height = values_.height;
}

void MapFrames::read_picture(io::InputFile& file) {
    image::MapFile picture(file, settings_.map, {frame_size_.x, frame_size_.y}, video_orientation_);
    check_memory(file, picture.buffer_bytes(), settings_.blur.max_bytes);
    picture.choose_channel();
    for (const std::string& warning : picture.warnings()) warn_of(warning);
    const std::unique_ptr<image::Reader> reader = picture.open();
    const image::Info& info = reader->info();
    if (count_ > 0 && (info.width != values_.width || info.height != values_.height ||
                       info.sample != format_.layout.format.sample))
        file.fail("its size or its bits differ from those of " + pictures_[0]);
    format_ = picture.format(*reader);
    bytes_ = 1.0 * info.height * static_cast<double>(info.row_bytes());
    check_memory(file, bytes_ + picture.buffer_bytes(), settings_.blur.max_bytes);
    if (!is_still()) bytes_ += picture.buffer_bytes();
    hold(*reader);
}

void MapFrames::hold(image::Reader& reader) {
    const image::Info& info = reader.info();
    held_.resize(info.height * info.row_bytes());
    for (int y = 0; y < info.height; ++y) reader.read_row(&held_[y * info.row_bytes()]);
    values_ = ConstView::planar(held_.data(), info.width, info.height, info.sample);
}

void MapFrames::warn_of(const std::string& warning) {
    if (!is_quiet_) warn(file_.name() + ": " + warning);
}

}  // namespace phasorblur::cli
