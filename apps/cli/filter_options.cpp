#include "cli/filter_options.hpp"

#include <algorithm>
#include <array>

#include "cli/sizes.hpp"
#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "io/errors.hpp"
#include "io/input_file.hpp"
#include "io/path.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

/// In the order of Border's values.
constexpr std::array<const char*, 4> border_names = {"clamp", "mirror", "zero", "wrap-x"};

Tuning read_tuning_file(const std::string& path) {
    io::InputFile file(path);
    try {
        Tuning tuning = Tuning::parse(file.read_all(max_tuning_bytes));
        if (!tuning.warning().empty()) warn(file.name() + ": " + tuning.warning());
        return tuning;
    } catch (const Error& error) {
        file.fail(error.what());
    }
}

/// In the order of Sample's values.
constexpr std::array<const char*, 4> bits_names = {"8", "16", "half", "float"};

template <typename Enum, typename Names>
Enum named(const Names& names, const std::string& name) {
    return static_cast<Enum>(std::find(names.begin(), names.end(), name) - names.begin());
}

std::optional<Transfer> transfer_named(const std::string& name) {
    if (name == "auto") return std::nullopt;
    if (name == "srgb") return Transfer::srgb();
    if (name == "linear") return Transfer::linear();
    if (name == "pq") return Transfer::pq();
    if (name == "hlg") return Transfer::hlg();
    if (within(0.1, 10.0)(name).empty()) return Transfer::gamma(std::stod(name));
    throw io::UsageError("--transfer: \"" + name +
                         "\" is not available; the choices are auto, srgb, linear, pq, hlg, or a "
                         "gamma from 0.1 to 10");
}

template <typename Value>
CLI::Option* add_to_group(CLI::App& command, const char* group, const char* flag, const char* text,
                          Value& value, const std::string& meaning) {
    return command.add_option(flag, value, meaning)->option_text(text)->group(group);
}

}  // namespace

CLI::Option& FilterOptions::add_to(CLI::App& command, const std::string& files_meaning,
                                   const std::string& radius_meaning) {
    const bool blurs = command.get_name() == "blur";
    Options& options = settings_.options;
    const auto add = [&](const char* flag, const char* text, auto& value,
                         const std::string& meaning) {
        return add_to_group(command, "Options", flag, text, value, meaning);
    };
    command.add_option("FILES", paths_, files_meaning)->option_text(" ");
    add("-o,--output", "OUT", output_, "The output file or folder, so that all FILES are inputs");
    CLI::Option* radius =
        add("-r,--radius", "R", options.radius, radius_meaning)->check(within(0.0, max_radius));
    kernel_.add_to(command, blurs);
    command.add_flag("--exact", options.exact, "Take no shortcuts");
    command.add_flag("--live", options.live, "Several times as quick, with a softer rim");
    add("--steady", "S", options.steady, "Stops a video's maps from flickering; try 0.8");
    add("--border", "B", border_, "clamp (default), mirror, zero or wrap-x")
        ->check(one_of({border_names.begin(), border_names.end()}));
    add("--aspect", "A", options.aspect, "The disc's width over its height (default: 1)")
        ->check(within(1 / max_aspect, max_aspect));
    add("--highlights", "G", options.highlights, "Makes clipped lights bloom; try 20")
        ->check(within(0.0, max_highlights));
    add_sample_options(command, blurs);
    add_machine_options(command, blurs);
    return *radius;
}

// Options that only a blur can follow are hidden from `focus`, and the library says why.

void FilterOptions::add_sample_options(CLI::App& command, bool blurs) {
    const char* group = "Samples";
    add_to_group(command, group, "--transfer", "T", transfer_,
                 "auto (default), srgb, linear, pq, hlg, or a gamma");
    add_to_group(command, blurs ? group : "", "--missing", "zero|skip", missing_,
                 "What NaN and no-data become (default: zero, but skip for no-data)")
        ->check(one_of({"zero", "skip"}));
    add_to_group(command, group, "--format", "F", format_, image::list_extensions() + ", y4m");
    add_to_group(command, group, "--bits", "B", bits_, "Of the output: 8, 16, half or float")
        ->check(one_of({bits_names.begin(), bits_names.end()}));
    command.add_flag("--dither", settings_.options.dither, "Round integers without bands")
        ->group(group);
    add_to_group(command, group, "--quality", "Q", settings_.writing.quality,
                 "Of JPEG or WebP output, from 1 to 100 (default: 95)")
        ->check(within(1, 100));
}

void FilterOptions::add_machine_options(CLI::App& command, bool blurs) {
    const char* group = "The machine";
    Options& options = settings_.options;
    options.threads = 0;
    add_to_group(command, group, "--threads", "N", options.threads,
                 "0 (default) uses every processor")
        ->check(within(0, max_threads));
    add_to_group(command, group, "--isa", "NAME", options.isa,
                 "An instruction set that `info` lists (default: best)")
        ->check(one_of(instruction_sets()));
    add_to_group(command, blurs ? group : "", "--device", "NAME", options.device,
                 "cpu (default), or a GPU that `info` lists")
        ->check(one_of({"cpu", "opencl", "vulkan", "cuda"}));
    add_to_group(command, group, "--tuning", "FILE", tuning_, "Measurements from `tune`");
    add_to_group(command, group, "--max-memory", "SIZE", max_memory_,
                 "Run leaner, or else refuse (default: 4G)");
    command
        .add_flag("--half-precision", options.half_precision,
                  "Quicker and less exact, on ARM with FP16")
        ->group(blurs ? group : "");
    command.add_flag("--explain", settings_.explain, "Print the plan as JSON")->group(group);
}

std::vector<std::string> FilterOptions::paths() const {
    std::vector<std::string> paths = paths_;
    if (paths.size() < (output_ ? 1 : 2)) throw io::UsageError("name an input and an output");
    if (output_) paths.push_back(*output_);
    return paths;
}

std::vector<Target> FilterOptions::targets() const {
    std::vector<std::string> names = paths();
    // A pattern may match only one file, and -o still names a folder.
    std::error_code error;
    if (output_ && format_.empty() && *output_ != "-" && !output_->empty() &&
        !io::path_of(*output_).has_extension() &&
        !std::filesystem::exists(io::path_of(*output_), error))
        names.back() += '/';
    return resolve_targets(names, format_);
}

BlurSettings FilterOptions::settings() const {
    BlurSettings settings = settings_;
    settings.border_given = !border_.empty();
    if (settings.border_given) settings.options.border = named<Border>(border_names, border_);
    settings.missing_given = !missing_.empty();
    if (missing_ == "skip") settings.options.missing = Missing::skip;
    settings.wishes = {transfer_named(transfer_), transfer_ == "linear"};
    if (!bits_.empty()) settings.wishes.sample = named<Sample>(bits_names, bits_);
    const std::optional<double> max_bytes = parse_size(max_memory_);
    if (!max_bytes)
        throw io::UsageError("--max-memory: \"" + max_memory_ +
                             "\" is not a size such as 512M or 1.5G");
    settings.max_bytes = *max_bytes;
    if (tuning_) settings.options.tuning = read_tuning_file(*tuning_);
    return settings;
}

}  // namespace phasorblur::cli
