#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/targets.hpp"
#include "cli/video_job.hpp"

namespace phasorblur::cli {

/// The options that only video has.
class VideoOptions {
public:
    /// The command keeps references to this object.
    void add_to(CLI::App& command, bool has_focus);
    /// Nothing if the command line asks for images, or for a folder. `format` is the value of
    /// --format, or empty. Throws io::UsageError for what does not fit together.
    [[nodiscard]] std::optional<VideoSettings> load(const std::vector<std::string>& paths,
                                                    const std::string& format) const;
    /// For one of the targets of such a command line. Nothing if it is an image.
    [[nodiscard]] std::optional<VideoSettings> load(const Target& target) const;
    /// Images take one too, as a sequence.
    [[nodiscard]] FocusPull pull() const;

private:
    [[nodiscard]] VideoSettings with_options(VideoSettings clip) const;

    std::string raw_;
    std::string size_;
    std::string matrix_;
    std::string range_;
    std::optional<double> pull_to_;
    std::optional<double> focus_to_;
    std::string pull_frames_;
};

}  // namespace phasorblur::cli
