#pragma once

#include <CLI/CLI.hpp>
#include <optional>
#include <string>
#include <vector>

#include "cli/video_job.hpp"

namespace phasorblur::cli {

/// The options of `blur` that only video has.
class VideoOptions {
public:
    /// The command keeps references to this object.
    void add_to(CLI::App& command);
    /// Nothing if the command line asks for images. `format` is the value of --format, or empty.
    /// Throws io::UsageError for what does not fit together.
    [[nodiscard]] std::optional<VideoSettings> load(const std::vector<std::string>& paths,
                                                    const std::string& format) const;

private:
    std::string raw_;
    std::string size_;
    std::string matrix_;
    std::string range_;
    double pull_to_ = 0;
    std::string pull_frames_;
};

}  // namespace phasorblur::cli
