#include "cli/filter_options.hpp"

#include <algorithm>
#include <array>

#include "cli/sequences.hpp"
#include "cli/sizes.hpp"
#include "cli/validators.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"
#include "video/container.hpp"

namespace phasorblur::cli {
namespace {

/// In the order of Sample's values.
constexpr std::array<const char*, 4> bits_names = {"8", "16", "half", "float"};

}  // namespace

void FilterOptions::add_to(CLI::App& command, const std::string& files_meaning) {
    const auto add = [&](const char* group, const char* flag, const char* text, auto& value,
                         const std::string& meaning) {
        return command.add_option(flag, value, meaning)->option_text(text)->group(group);
    };
    command_ = &command;
    command.add_option("FILES", paths_, files_meaning)->option_text(" ");
    add("Options", "-o,--output", "OUT", output_,
        "The output file or folder, so that all FILES are inputs");
    add("Options", "--sequence", "yes|no", sequence_,
        "Whether the inputs are frames of a clip (default: if they are numbered so)")
        ->check(one_of({"yes", "no"}));
    const bool has_map = command.get_name() == "focus";
    // The command's limit of memory is for its codecs too, and so is its own.
    library_.add_to(command, [&](const OptionSpec& spec) {
        return (has_map || spec.for_blur) && spec.name != std::string("max-memory");
    });
    command.get_option("--isa")->check(one_of(instruction_sets()));

    add("Samples", "--format", "F", format_,
        image::list_extensions() + ", y4m, " + video::list_containers());
    add("Samples", "--bits", "B", bits_, "Of the output: 8, 16, half or float")
        ->check(one_of({bits_names.begin(), bits_names.end()}));
    add("Samples", "--quality", "Q", settings_.writing.quality,
        "Of JPEG, WebP, HEIC, AVIF or video, from 1 to 100 (default: 95)")
        ->check(within(1, 100));
    add("The machine", "--max-memory", "SIZE", max_memory_,
        "For the whole job. A slower plan runs if it must (default: 4G)");
    command.add_flag("--explain", settings_.explain, "Prints the plan as JSON")
        ->group("The machine");
}

std::vector<std::string> FilterOptions::paths() const {
    std::vector<std::string> paths = paths_;
    if (paths.size() < (output_ ? 1 : 2)) throw io::UsageError("name an input and an output");
    if (output_) paths.push_back(*output_);
    return paths;
}

std::vector<Target> FilterOptions::targets(bool has_pull) const {
    std::vector<std::string> names = paths();
    // A pattern may match only one file, and -o still names a folder.
    std::error_code error;
    if (output_ && format_.empty() && *output_ != "-" && !output_->empty() &&
        !io::path_of(*output_).has_extension() &&
        !std::filesystem::exists(io::path_of(*output_), error))
        names.back() += '/';
    if (has_pull && sequence_ == "no")
        throw io::UsageError("--pull-frames cannot go with --sequence no");
    std::vector<Target> targets = resolve_targets(names, format_);
    find_sequences(
        targets, has_pull || !sequence_.empty() ? std::optional(sequence_ != "no") : std::nullopt);
    return targets;
}

BlurSettings FilterOptions::settings() const {
    BlurSettings settings = settings_;
    settings.given = library_.load();
    settings.options = settings.given.options();
    if (settings.options.radius_percent > 0 && command_->count("--pull-to") > 0)
        throw io::UsageError("--pull-to is in pixels, so --radius must be too");
    settings.overrides = {settings.given.transfer(), settings.given.text("transfer") == "linear"};
    if (!bits_.empty()) {
        settings.overrides.sample = static_cast<Sample>(
            std::find(bits_names.begin(), bits_names.end(), bits_) - bits_names.begin());
    }
    const std::optional<double> max_bytes = parse_size(max_memory_);
    if (!max_bytes)
        throw io::UsageError("--max-memory: \"" + max_memory_ +
                             "\" is not a size such as 512M or 1.5G");
    settings.max_bytes = *max_bytes;
    return settings;
}

}  // namespace phasorblur::cli
