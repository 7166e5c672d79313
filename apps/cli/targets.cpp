#include "cli/targets.hpp"

#include <algorithm>
#include <filesystem>
#include <map>

#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"
#include "io/system.hpp"

namespace phasorblur::cli {
namespace {

namespace fs = std::filesystem;
using image::FileFormat;

const FileFormat* format_by_extension(const fs::path& path) {
    return image::find_format(path.extension().string());
}

Target target_file(const std::string& input, const std::string& output, const FileFormat* format) {
    if (output == "-" && format == nullptr) {
        throw io::UsageError("standard output needs --format, one of " + image::list_extensions());
    }
    if (output == "-" && io::system::is_terminal(stdout)) {
        throw io::UsageError("standard output is a terminal; send the image to a file or a pipe");
    }
    if (format == nullptr) return {input, output, &image::format_of_path(output)};
    if (const FileFormat* named = format_by_extension(io::path_of(output));
        named != nullptr && named != format) {
        throw io::UsageError("--format is " + format->name + ", but the extension of " + output +
                             " says " + named->name);
    }
    return {input, output, format};
}

Target target_in_folder(const std::string& input, const fs::path& folder,
                        const FileFormat* format) {
    if (input == "-") throw io::UsageError("standard input has no name to take into a folder");
    const fs::path source = io::path_of(input);
    fs::path output = folder / source.filename();
    if (format != nullptr && format != format_by_extension(output)) {
        output.replace_extension(format->extensions.front());
    }
    std::error_code missing;
    if (fs::is_regular_file(source, missing) && fs::equivalent(source, output, missing)) {
        throw io::UsageError(input + " would be overwritten; choose another folder");
    }
    return {input, output.string(), format};
}

}  // namespace

std::vector<Target> resolve_targets(std::vector<std::string> paths, const std::string& format) {
    const FileFormat* chosen = image::find_format(format);
    if (chosen == nullptr && !format.empty()) {
        throw io::UsageError("--format is " + format + ", but must be one of " +
                             image::list_extensions());
    }
    const fs::path output = io::path_of(paths.back());
    paths.pop_back();

    std::error_code error;
    const bool is_folder = output != "-" && (fs::is_directory(output, error) ||
                                             (!output.empty() && !output.has_filename()));
    if (!is_folder && paths.size() == 1)
        return {target_file(paths.front(), output.string(), chosen)};
    if (!is_folder && (output == "-" || output.has_extension() || fs::exists(output, error))) {
        throw io::UsageError("with several inputs the last name must be a folder, and " +
                             output.string() + " is not");
    }

    std::vector<Target> targets;
    std::map<std::string, std::string> sources;
    for (const std::string& input : paths) {
        const Target& target = targets.emplace_back(target_in_folder(input, output, chosen));
        if (const auto [earlier, is_new] = sources.emplace(target.output, input); !is_new) {
            throw io::UsageError(earlier->second + " and " + input + " would both become " +
                                 target.output);
        }
    }
    fs::create_directories(output, error);
    if (error) throw io::FileError(output.string(), "cannot make the folder: " + error.message());
    return targets;
}

void for_each_target(const std::vector<Target>& targets,
                     const std::function<void(const Target&)>& work) {
    int failures = 0;
    Series series(targets.size());
    for (const Target& target : targets) {
        series.next();
        try {
            work(target);
        } catch (const io::FileError& error) {
            if (targets.size() == 1) throw;
            report_error(error.what());
            ++failures;
        }
    }
    if (failures > 0) {
        throw std::runtime_error(std::to_string(failures) + " of " +
                                 std::to_string(targets.size()) + " files failed");
    }
}

std::string map_for(const Target& target, const std::string& map) {
    std::error_code error;
    if (!fs::is_directory(io::path_of(map), error)) return map;
    const fs::path input = io::path_of(target.input);
    std::vector<fs::path> found;
    for (const fs::directory_entry& entry : fs::directory_iterator(io::path_of(map), error)) {
        const fs::path& path = entry.path();
        const bool named = path.stem() == input.stem() || path.stem() == input.filename();
        if (named && format_by_extension(path) != nullptr) found.push_back(path);
    }
    // Where images and maps share a folder, an image is its own map only if it has no other.
    const auto is_input = [&](const fs::path& path) { return fs::equivalent(path, input, error); };
    if (found.size() > 1)
        found.erase(std::remove_if(found.begin(), found.end(), is_input), found.end());
    if (found.size() == 1) return found[0].string();
    throw io::FileError(target.input, std::string(found.empty() ? "no map" : "more than one map") +
                                          " in " + map + " is named " + input.stem().string());
}

}  // namespace phasorblur::cli
