#include "cli/video_options.hpp"

#include <unistd.h>

#include <filesystem>
#include <sstream>

#include "cli/validators.hpp"
#include "image/file_format.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

/// Two whole numbers with a separator between them, or (-1, -1).
std::pair<int, int> number_pair(const std::string& text, char separator) {
    std::istringstream reader(text);
    std::pair<int, int> pair;
    char between = 0;
    const bool read = reader >> pair.first >> between >> pair.second && reader.eof();
    return read && between == separator ? pair : std::pair{-1, -1};
}

video::Frames raw_frames(const std::string& format, const std::string& size) {
    const auto [width, height] = number_pair(size, 'x');
    if (width < 1 || width > max_width || height < 1 || height > video::max_height) {
        throw io::UsageError("--size: \"" + size +
                             "\" is not a size such as 1920x1080, with each side from 1 to " +
                             std::to_string(max_width));
    }
    return {width, height, video::find_pixel_format(format)};
}

FocusPull focus_pull(double radius, const std::string& frames) {
    const auto [first, last] = number_pair(frames, ':');
    if (first < 0 || last <= first) {
        throw io::UsageError("--pull-frames: \"" + frames +
                             "\" is not a rising pair of frame numbers, such as 0:48");
    }
    return {radius, first, last};
}

std::string lower_extension(const std::string& path) {
    return CLI::detail::to_lower(std::filesystem::path(path).extension().string());
}

}  // namespace

void VideoOptions::add_to(CLI::App& command) {
    const auto add = [&](const char* name, auto& value, const char* text, const char* help) {
        return command.add_option(name, value, help)
            ->option_text(text)
            ->group("Video (Y4M, or raw frames)");
    };
    auto* raw = add("--raw", raw_, "PIX_FMT", "The frames are raw, such as nv12, p010le or bgra")
                    ->check(one_of(video::pixel_format_names()));
    auto* size = add("--size", size_, "WxH", "Of raw frames");
    add("--matrix", matrix_, "M", "601, 709 or 2020 (default: 601 up to 576 rows, else 709)")
        ->check(one_of({"601", "709", "2020"}));
    add("--range", range_, "R", "limited or full (default: as tagged, else limited)")
        ->check(one_of({"limited", "full"}));
    auto* to = add("--pull-to", pull_to_, "R", "The radius at the end of a focus pull")
                   ->check(within(0.0, max_radius));
    auto* frames =
        add("--pull-frames", pull_frames_, "A:B", "The pull's first and last frames, from 0");
    raw->needs(size);
    size->needs(raw);
    to->needs(frames);
    frames->needs(to);
}

std::optional<VideoSettings> VideoOptions::load(const std::vector<std::string>& paths,
                                                const std::string& format) const {
    const std::string extension = paths.empty() ? "" : lower_extension(paths.back());
    const bool format_is_y4m = CLI::detail::to_lower(format) == "y4m";
    const bool y4m = format_is_y4m || extension == ".y4m";
    if (!y4m && raw_.empty()) {
        if (!paths.empty() && lower_extension(paths.front()) == ".y4m")
            throw io::UsageError(
                "video stays video: end the output's name in .y4m, or give --format y4m");
        if (matrix_.empty() && range_.empty() && pull_frames_.empty()) return std::nullopt;
        throw io::UsageError(
            "--matrix, --range and --pull-to are for video: give --format y4m or --raw");
    }
    if (paths.size() != 2) throw io::UsageError("video takes one input and one output");
    if ((y4m && !raw_.empty()) || (!format.empty() && !format_is_y4m) ||
        image::find_format(extension) != nullptr) {
        throw io::UsageError("video keeps its format, but --format or the name " + paths[1] +
                             " asks for another");
    }
    if (paths[1] == "-" && ::isatty(STDOUT_FILENO) != 0)
        throw io::UsageError("standard output is a terminal; send the video to a file or a pipe");

    VideoSettings clip{paths[0], paths[1], {}, {}, {}, {}};
    if (!raw_.empty()) clip.raw = raw_frames(raw_, size_);
    if (!matrix_.empty())
        clip.matrix = matrix_ == "601"   ? Matrix::bt601
                      : matrix_ == "709" ? Matrix::bt709
                                         : Matrix::bt2020;
    if (!range_.empty()) clip.full_range = range_ == "full";
    if (!pull_frames_.empty()) clip.pull = focus_pull(pull_to_, pull_frames_);
    return clip;
}

}  // namespace phasorblur::cli
