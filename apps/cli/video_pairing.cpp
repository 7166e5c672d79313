#include "cli/video_pairing.hpp"

#include <cmath>
#include <sstream>
#include <utility>

#include "cli/terminal.hpp"

namespace phasorblur::cli {
namespace {

std::string rate_text(double rate) {
    std::ostringstream text;
    text.precision(5);
    text << rate;
    return text.str();
}

double file_start(const video::Clip& clip) {
    return clip.movie() != nullptr ? clip.movie()->format.number("start_time") : 0;
}

}  // namespace

Pairing::Pairing(const video::Clip& video, MapFrames& maps) : video_(video), maps_(maps) {
    if (!maps.is_still()) choose();
}

void Pairing::choose() {
    const video::Clip* clip = maps_.clip();
    const std::optional<video::Extent> shown = video_.measure();
    const std::optional<video::Extent> given = map_extent_ = maps_.measure();
    const bool counted = shown && given;
    const std::string& name = maps_.file().name();
    if (clip == nullptr && counted && shown->frames != given->frames) {
        const std::string counts = "the folder has " + std::to_string(given->frames) +
                                   " pictures, but the video has " + std::to_string(shown->frames) +
                                   " frames";
        if (given->frames < shown->frames) maps_.file().fail(counts);
        warn(name + ": " + counts + "; the first are used");
    }
    const double video_rate = video_.frames().rate.value();
    const double map_rate = clip != nullptr ? clip->frames().rate.value() : 0;
    if (video_rate == 0 || map_rate == 0) return;

    // A tool that makes a map for each frame often writes them at a rate of its own. So a pipe of
    // Y4M is believed only if it is far from the rate of compressed video, and two clips of Y4M
    // only if they last equally long.
    const double difference = std::abs(map_rate / video_rate - 1);
    const bool one_each = counted && shown->frames == given->frames;
    const bool both_y4m = video_.movie() == nullptr && clip->movie() == nullptr;
    const auto duration = [](const video::Extent& extent) { return extent.end - extent.start; };
    const bool equally_long = counted && std::abs(duration(*shown) - duration(*given)) <
                                             1.01 / std::min(video_rate, map_rate);
    if (one_each || (both_y4m && (!equally_long || difference == 0)) ||
        (!given && difference < 0.02)) {
        if (difference > (one_each ? 0.02 : 0.0001) && !(one_each && equally_long)) {
            warn(name + ": the maps have a rate of " + rate_text(map_rate) +
                 " frames a second, and the video of " + rate_text(video_rate) +
                 ", but each frame takes the next map");
        }
        return;
    }

    // The first map is for the first frame, unless the maps also cover a wait before that frame.
    const double first = shown ? shown->start : 0;
    delay_ = clip->time() - first;
    if (!counted) return;
    const double from_file_start = file_start(*clip) - file_start(video_);
    if (std::abs(shown->end + from_file_start - given->end) <
        std::abs(shown->end + *delay_ - given->end))
        delay_ = from_file_start;
}

bool Pairing::advance() {
    const bool is_first = !std::exchange(begun_, true);
    if (delay_) return advance_in_time(*maps_.clip(), video_.time() + *delay_) || is_first;
    if (is_first || maps_.is_still()) return is_first;
    if (!maps_.next()) fail_short();
    return true;
}

bool Pairing::advance_in_time(video::Clip& clip, double time) {
    // Matroska rounds times to this. A frame that is midway between two maps takes the earlier.
    constexpr double millisecond = 0.001;
    for (bool moved = false;; moved = true) {
        const std::optional<double> next = clip.next_time();
        if (!next) {
            // Changing a clip's rate may drop its last frame.
            const double period = clip.frames().rate.inverse().value();
            const double end = map_extent_ ? map_extent_->end : clip.time() + period;
            if (time > end + period / 2 + millisecond) fail_short();
        }
        if (!next || time < (clip.time() + *next) / 2 + millisecond) return moved;
        maps_.next();
    }
}

void Pairing::fail_short() const {
    maps_.file().fail(std::string("the ") + (maps_.clip() != nullptr ? "clip" : "folder") +
                      " of maps ends before the video");
}

}  // namespace phasorblur::cli
