// One clip on its way into another.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/settings.hpp"
#include "video/clip.hpp"
#include "video/container.hpp"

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
    const video::Container* container = nullptr;  ///< The output's, if that is compressed.
    bool into_folder = false;
    std::optional<video::Frames> raw = {};  ///< Otherwise the input's contents say what it is.
    std::optional<Matrix> matrix = {};
    std::optional<bool> full_range = {};
    FocusPull pull = {};
};

class VideoJob {
public:
    /// Reads only the input's header. The arguments outlive the job.
    VideoJob(const VideoSettings& video, const BlurSettings& settings);

    [[nodiscard]] const video::Clip& clip() const { return clip_; }
    [[nodiscard]] const Layout& layout() const { return layout_; }

    /// make_plan(options), for discs that are round on screen, in the memory that a frame and
    /// `other_bytes` leave.
    template <typename MakePlan>
    auto plan(double other_bytes, const MakePlan& make_plan) const {
        const video::Frames& frames = clip_.frames();
        const auto made = plan_beside(other_bytes + static_cast<double>(frames.bytes()), input_,
                                      settings_, [&](Options options) {
                                          if (frames.pixel_aspect.known())
                                              options.aspect /= frames.pixel_aspect.value();
                                          return make_plan(options);
                                      });
        explain(made.explain(), settings_, video_.output);
        return made;
    }

    /// Calls filter(number, frame) on each frame, in place. If the input breaks off, or `filter`
    /// throws io::FileError, the whole frames before that are kept, unless they would replace an
    /// earlier file or either clip is compressed.
    void run(const std::function<void(std::int64_t, View)>& filter);

private:
    void warn_of_doubts() const;
    /// The input's, as the options correct them.
    [[nodiscard]] video::ColourTags output_tags() const;

    const VideoSettings& video_;
    const BlurSettings& settings_;
    io::InputFile input_;
    video::Clip clip_;
    Layout layout_;
};

void blur_video(const VideoSettings& video, const Kernel& kernel, const BlurSettings& settings);

}  // namespace phasorblur::cli
