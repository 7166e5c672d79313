#include "cli/video_options.hpp"

#include <algorithm>
#include <sstream>

#include "cli/validators.hpp"
#include "cli/video_map_frames.hpp"
#include "image/file_format.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"
#include "io/system.hpp"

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

std::pair<int, int> pull_frames(const std::string& frames) {
    const auto [first, last] = number_pair(frames, ':');
    if (first < 0 || last <= first) {
        throw io::UsageError("--pull-frames: \"" + frames +
                             "\" is not a rising pair of frame numbers, such as 0:48");
    }
    return {first, last};
}

std::string lower_extension(const std::string& path) {
    return CLI::detail::to_lower(io::path_of(path).extension().string());
}

/// Looking into a pipe would use it up, so only a file is told by its contents.
bool is_video_file(const std::string& path) try {
    std::error_code error;
    if (path == "-" || !std::filesystem::is_regular_file(io::path_of(path), error))
        return lower_extension(path) == ".y4m";
    io::InputFile file(path);
    return holds_video(file);
} catch (const io::FileError&) {
    return false;
}

std::string staying_video() {
    return "video stays video: end the output's name in one of " + video::list_containers() +
           " or y4m, or give --format y4m";
}

}  // namespace

void VideoOptions::add_to(CLI::App& command, bool has_focus) {
    const auto add = [&](const char* name, auto& value, const char* text, const char* help) {
        return command.add_option(name, value, help)
            ->option_text(text)
            ->group("Video (Y4M, raw frames, or with ffmpeg " + video::list_containers() + ")");
    };
    auto* raw = add("--raw", raw_, "PIX_FMT", "The frames are raw, such as nv12, yuyv422 or bgra")
                    ->check(one_of(video::pixel_format_names()));
    auto* size = add("--size", size_, "WxH", "Of raw frames");
    add("--matrix", matrix_, "M",
        "601, 709 or 2020 (default: as tagged, else 709 from 1280 columns or 577 rows, else 601)")
        ->check(one_of({"601", "709", "2020"}));
    add("--range", range_, "R",
        "limited or full (default: as tagged, else limited; for grey, full)")
        ->check(one_of({"limited", "full"}));
    auto* to = add("--pull-to", pull_to_, "R", "The radius at the end of a focus pull")
                   ->check(within(0.0, max_radius));
    auto* frames =
        add("--pull-frames", pull_frames_, "A:B", "The pull's first and last frames, from 0");
    raw->needs(size);
    size->needs(raw);
    to->needs(frames);
    if (!has_focus) {
        frames->needs(to);
        return;
    }
    add("--focus-to", focus_to_, "V", "The focus at the end of a pull")
        ->check(within(-1e30, 1e30))
        ->needs(frames);
}

std::optional<VideoSettings> VideoOptions::load(const std::vector<std::string>& paths,
                                                const std::string& format) const {
    const std::string extension = lower_extension(paths.back());
    const std::string asked = CLI::detail::to_lower(format);
    std::error_code error;
    const bool is_folder =
        paths.back() != "-" && std::filesystem::is_directory(io::path_of(paths.back()), error);
    const std::string kind = !asked.empty() ? "." + asked : is_folder ? "" : extension;
    const bool y4m = kind == ".y4m" || extension == ".y4m";
    const video::Container* container = raw_.empty() ? video::find_container(kind) : nullptr;
    if (!y4m && container == nullptr && raw_.empty()) {
        const bool has_video = std::any_of(paths.begin(), paths.end() - 1, is_video_file);
        if (has_video && paths.size() == 2 && (!kind.empty() || paths[1] == "-"))
            throw io::UsageError(staying_video());
        if (!has_video && !pull_frames_.empty() && paths.size() == 2)
            throw io::UsageError("--pull-frames is for video, or a sequence of images");
        if (has_video || (matrix_.empty() && range_.empty())) return std::nullopt;
        throw io::UsageError("--matrix and --range are for video: give --format y4m or --raw");
    }
    if (paths.size() != 2 || is_folder ||
        (paths[1] != "-" && !io::path_of(paths[1]).has_filename()))
        throw io::UsageError(
            "video takes one input and one output, unless each clip keeps its format in a folder");
    const video::Container* named = video::find_container(extension);
    if ((y4m && (!raw_.empty() || container != nullptr)) ||
        (container != nullptr ? named != nullptr && named != container
                              : !asked.empty() && asked != "y4m") ||
        image::find_format(extension) != nullptr) {
        throw io::UsageError(
            std::string(raw_.empty() ? "video has one format" : "raw video keeps its format") +
            ", but --format or the name " + paths[1] + " asks for another");
    }
    if (paths[1] == "-" && io::system::is_terminal(stdout))
        throw io::UsageError("standard output is a terminal; send the video to a file or a pipe");
    return with_options({paths[0], paths[1], container});
}

std::optional<VideoSettings> VideoOptions::load(const Target& target) const {
    if (!is_video_file(target.input)) return std::nullopt;
    const std::string extension = lower_extension(target.output);
    const video::Container* container = video::find_container(extension);
    if (container == nullptr && extension != ".y4m")
        throw io::FileError(target.input, staying_video());
    return with_options({target.input, target.output, container, true});
}

VideoSettings VideoOptions::with_options(VideoSettings clip) const {
    if (!raw_.empty()) clip.raw = raw_frames(raw_, size_);
    if (!matrix_.empty())
        clip.matrix = matrix_ == "601"   ? Matrix::bt601
                      : matrix_ == "709" ? Matrix::bt709
                                         : Matrix::bt2020;
    if (!range_.empty()) clip.full_range = range_ == "full";
    clip.pull = pull();
    return clip;
}

FocusPull VideoOptions::pull() const {
    if (pull_frames_.empty()) return {};
    if (!pull_to_ && !focus_to_)
        throw io::UsageError("--pull-frames needs --pull-to or --focus-to");
    const auto [first, last] = pull_frames(pull_frames_);
    return {pull_to_, focus_to_, first, last};
}

}  // namespace phasorblur::cli
