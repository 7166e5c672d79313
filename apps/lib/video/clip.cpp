#include "video/clip.hpp"

#include "video/container.hpp"

namespace phasorblur::video {

Clip::Clip(io::InputFile& file, const std::optional<Frames>& raw)
    : file_(file), raw_(raw), marker_(raw ? "" : "FRAME\n") {
    if (file.is_regular()) file_bytes_ = file.size();
    if (raw) {
        header_.frames = *raw;
    } else if (const char* demuxer = find_demuxer(file)) {
        if (!file_bytes_) file.fail("compressed video must be a named file; only Y4M can be piped");
        header_.frames = decoder_.emplace(movie_.emplace(file.name(), demuxer)).frames();
        header_.line = y4m_line(frames());
        if (frames().width > max_width)
            file.fail("the width must be at most " + std::to_string(max_width));
    } else {
        header_ = read_y4m_header(file);
    }
    constexpr double most = 8;
    if (const Ratio aspect = frames().pixel_aspect;
        aspect.value() > most || aspect.inverse().value() > most)
        file.fail("the pixel aspect is " + aspect.text(':') + ", but must be from 1:8 to 8:1");
}

Layout Clip::layout(std::optional<bool> full_range) const {
    Frames ranged = frames();
    if (full_range) ranged.full_range = full_range;
    Layout layout = ranged.layout();
    if (!movie_) return layout;
    if (layout.format.yuv) layout.format.yuv->matrix = movie_->matrix();
    if (const auto transfer = movie_->tags.known_transfer()) layout.format.transfer = *transfer;
    return layout;
}

std::optional<Extent> Clip::measure() const {
    if (movie_) return movie_->measure();
    if (!file_bytes_) return std::nullopt;
    const auto count = static_cast<std::int64_t>((*file_bytes_ - header_.line.size()) /
                                                 (frames().bytes() + marker_.size()));
    return Extent{count, 0, static_cast<double>(count) * frames().rate.inverse().value()};
}

std::optional<double> Clip::next_time() {
    if (decoder_) return decoder_->next_time();
    if (file_.peek(1).empty()) return std::nullopt;
    return static_cast<double>(count_) * frames().rate.inverse().value();
}

bool Clip::next() {
    const std::optional<double> time = next_time();
    if (!time) return false;
    if (!raw_ && !decoder_) marker_ = read_y4m_marker(file_);
    // The memory is left uninitialised, so a header that claims huge frames commits no pages.
    if (!frame_) frame_.reset(new std::byte[size()]);  // NOLINT(modernize-make-unique)
    decoder_ ? decoder_->read(frame_.get()) : file_.read(frame_.get(), size());
    time_ = *time;
    ++count_;
    return true;
}

std::optional<double> Clip::fraction_read() const {
    const double start = movie_ ? movie_->video.number("start_time") : 0;
    const double whole =
        movie_ ? movie_->stated_end() - start : static_cast<double>(file_bytes_.value_or(0));
    if (whole <= 0) return std::nullopt;
    return (movie_ ? time_ - start : static_cast<double>(count_) * static_cast<double>(size())) /
           whole;
}

}  // namespace phasorblur::video
