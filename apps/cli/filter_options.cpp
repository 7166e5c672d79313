#include "cli/filter_options.hpp"

#include <algorithm>
#include <array>

#include "cli/sizes.hpp"
#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "io/errors.hpp"
#include "io/input_file.hpp"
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

}  // namespace

CLI::Option& FilterOptions::add_to(CLI::App& command, const std::string& radius_meaning,
                                   const std::string& formats) {
    Options& options = settings_.options;
    options.threads = 0;
    const auto add = [&](const char* flag, const char* text, auto& value,
                         const std::string& meaning) {
        return command.add_option(flag, value, meaning)->option_text(text);
    };
    CLI::Option* radius =
        add("--radius", "R", options.radius, radius_meaning)->check(within(0.0, max_radius));
    kernel_.add_to(command, command.get_name() == "blur");
    command.add_flag("--exact", options.exact, "Take no shortcuts");
    add("--border", "B", border_, "clamp (default), mirror, zero or wrap-x")
        ->check(one_of({border_names.begin(), border_names.end()}));
    add("--aspect", "A", options.aspect, "The disc's width over its height (default: 1)")
        ->check(within(1 / max_aspect, max_aspect));
    add("--highlights", "G", options.highlights, "Makes clipped lights bloom; try 20")
        ->check(within(0.0, max_highlights));
    add("--transfer", "T", transfer_, "auto (default), srgb, linear, pq or hlg")
        ->check(one_of({"auto", "srgb", "linear", "pq", "hlg"}));

    add("--format", "F", format_, formats);
    add("--quality", "Q", settings_.writing.jpeg_quality,
        "Of JPEG output, from 1 to 100 (default: 95)")
        ->check(within(1, 100));

    add("--threads", "N", options.threads, "0 (default) uses every processor")
        ->check(within(0, max_threads));
    add("--isa", "NAME", options.isa, "An instruction set that `info` lists (default: best)")
        ->check(one_of(instruction_sets()));
    add("--device", "NAME", options.device, "cpu (default), or a GPU that `info` lists")
        ->check(one_of({"cpu", "opencl", "vulkan", "cuda"}));
    add("--tuning", "FILE", tuning_, "Measurements from `tune`");
    add("--max-memory", "SIZE", max_memory_, "Run leaner, or else refuse (default: 4G)");
    command.add_flag("--half-precision", options.half_precision,
                     "Quicker and less exact, on ARM with FP16");
    command.add_flag("--explain", settings_.explain, "Print the plan as JSON");
    return *radius;
}

BlurSettings FilterOptions::settings() const {
    BlurSettings settings = settings_;
    settings.options.border = static_cast<Border>(
        std::find(border_names.begin(), border_names.end(), border_) - border_names.begin());
    if (transfer_ == "srgb") settings.transfer = Transfer::srgb();
    if (transfer_ == "linear") settings.transfer = Transfer::linear();
    if (transfer_ == "pq") settings.transfer = Transfer::pq();
    if (transfer_ == "hlg") settings.transfer = Transfer::hlg();
    const std::optional<double> max_bytes = parse_size(max_memory_);
    if (!max_bytes)
        throw io::UsageError("--max-memory: \"" + max_memory_ +
                             "\" is not a size such as 512M or 1.5G");
    settings.max_bytes = *max_bytes;
    if (tuning_) settings.options.tuning = read_tuning_file(*tuning_);
    return settings;
}

}  // namespace phasorblur::cli
