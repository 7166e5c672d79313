#include "cli/video_options.hpp"

#include <fstream>
#include <set>
#include <sstream>

#include "cli/validators.hpp"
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

bool names_a_container(const std::string& path) {
    const std::set<std::string> extensions = {".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi"};
    return extensions.count(lower_extension(path)) > 0;
}

/// Inputs are told by their content, and these all start with a few bytes that say what they are.
bool is_a_container(const std::string& path) {
    std::string start(12, 0);
    std::error_code error;
    if (!names_a_container(path) || !std::filesystem::is_regular_file(io::path_of(path), error))
        return false;
    std::ifstream(path, std::ios::binary).read(start.data(), 12);
    return start.substr(4, 4) == "ftyp" || start.substr(0, 4) == "\x1A\x45\xDF\xA3" ||
           start.substr(8, 3) == "AVI";
}

[[noreturn]] void refuse_container(const std::string& path, const std::string& verb) {
    throw io::UsageError(
        path +
        " is compressed video, so let ffmpeg decode and encode it: ffmpeg -i IN -f yuv4mpegpipe "
        "-strict -1 - | phasorblur " +
        verb + " - - --format y4m OPTIONS | ffmpeg -i - -i IN -map 0:v -map '1:a?' -c:a copy OUT");
}

}  // namespace

void VideoOptions::add_to(CLI::App& command, bool has_focus) {
    verb_ = command.get_name();
    const auto add = [&](const char* name, auto& value, const char* text, const char* help) {
        return command.add_option(name, value, help)
            ->option_text(text)
            ->group("Video (Y4M, or raw frames)");
    };
    auto* raw = add("--raw", raw_, "PIX_FMT", "The frames are raw, such as nv12, yuyv422 or bgra")
                    ->check(one_of(video::pixel_format_names()));
    auto* size = add("--size", size_, "WxH", "Of raw frames");
    add("--matrix", matrix_, "M",
        "601, 709 or 2020 (default: 709 from 1280 columns or 577 rows, else 601)")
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
    const std::string extension = paths.empty() ? "" : lower_extension(paths.back());
    const bool format_is_y4m = CLI::detail::to_lower(format) == "y4m";
    const bool y4m = format_is_y4m || extension == ".y4m";
    if (paths.size() == 2 && raw_.empty()) {
        if (is_a_container(paths[0])) refuse_container(paths[0], verb_);
        if (format.empty() && names_a_container(paths[1]) &&
            !std::filesystem::is_directory(io::path_of(paths[1])))
            refuse_container(paths[1], verb_);
    }
    if (!y4m && raw_.empty()) {
        if (!paths.empty() && lower_extension(paths.front()) == ".y4m")
            throw io::UsageError(
                "video stays video: end the output's name in .y4m, or give --format y4m");
        if (matrix_.empty() && range_.empty() && pull_frames_.empty()) return std::nullopt;
        throw io::UsageError(
            "--matrix, --range and --pull-frames are for video: give --format y4m or --raw");
    }
    if (paths.size() != 2) throw io::UsageError("video takes one input and one output");
    if ((y4m && !raw_.empty()) || (!format.empty() && !format_is_y4m) ||
        image::find_format(extension) != nullptr) {
        throw io::UsageError("video keeps its format, but --format or the name " + paths[1] +
                             " asks for another");
    }
    if (paths[1] == "-" && io::system::is_terminal(stdout))
        throw io::UsageError("standard output is a terminal; send the video to a file or a pipe");

    VideoSettings clip{paths[0], paths[1], {}, {}, {}, {}};
    if (!raw_.empty()) clip.raw = raw_frames(raw_, size_);
    if (!matrix_.empty())
        clip.matrix = matrix_ == "601"   ? Matrix::bt601
                      : matrix_ == "709" ? Matrix::bt709
                                         : Matrix::bt2020;
    if (!range_.empty()) clip.full_range = range_ == "full";
    if (pull_frames_.empty()) return clip;
    if (!pull_to_ && !focus_to_)
        throw io::UsageError("--pull-frames needs --pull-to or --focus-to");
    const auto [first, last] = pull_frames(pull_frames_);
    clip.pull = {pull_to_, focus_to_, first, last};
    return clip;
}

}  // namespace phasorblur::cli
