// One clip on its way into another of the same format.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/settings.hpp"
#include "video/clip.hpp"

namespace phasorblur::cli {

/// The radius and the focus move evenly from their own values at frame `first` to these at `last`.
struct FocusPull {
    [[nodiscard]] double at(std::int64_t frame, double start, std::optional<double> end) const;

    std::optional<double> radius;
    std::optional<double> focus;
    int first = 0;
    int last = 1;
};

struct VideoSettings {
    std::string input;
    std::string output;
    std::optional<video::Frames> raw;  ///< Otherwise the clip is Y4M.
    std::optional<Matrix> matrix;
    std::optional<bool> full_range;
    FocusPull pull;
};

class VideoJob {
public:
    /// Reads only the input's header. The arguments outlive the job.
    VideoJob(const VideoSettings& video, const BlurSettings& settings);

    [[nodiscard]] const Layout& layout() const { return layout_; }

    /// make_plan(options), for discs that are round on screen, in the memory that a frame and
    /// `other_bytes` leave.
    template <typename MakePlan>
    auto plan(double other_bytes, const MakePlan& make_plan) const {
        const video::Frames& frames = clip_.header().frames;
        const auto made = plan_beside(other_bytes + static_cast<double>(frames.bytes()), input_,
                                      settings_, [&](Options options) {
                                          options.aspect /= frames.pixel_aspect;
                                          return make_plan(options);
                                      });
        explain(made.explain(), settings_, video_.output);
        return made;
    }

    /// Calls filter(number, frame) on each frame, in place. If the input breaks off, or `filter`
    /// throws io::FileError, the whole frames before that are kept, unless they would replace an
    /// earlier file.
    void run(const std::function<void(std::int64_t, View)>& filter);

private:
    const VideoSettings& video_;
    const BlurSettings& settings_;
    io::InputFile input_;
    video::Clip clip_;
    Layout layout_;
};

void blur_video(const VideoSettings& video, const Kernel& kernel, const BlurSettings& settings);

}  // namespace phasorblur::cli
