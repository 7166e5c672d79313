#include <memory>

#include "cli/blur_job.hpp"
#include "cli/commands.hpp"
#include "cli/kernel_options.hpp"
#include "cli/sizes.hpp"
#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "cli/video_options.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

struct BlurArguments {
    std::vector<std::string> paths;
    KernelOptions kernel;
    VideoOptions video;
    BlurSettings settings;
    std::string border = "clamp";
    std::string transfer = "auto";

    std::string max_memory = "4G";
    std::string format;
};

/// In the order of Border's values.
const std::vector<std::string>& border_names() {
    static const std::vector<std::string> names = {"clamp", "mirror", "zero", "wrap-x"};
    return names;
}

void add_look_options(CLI::App& command, BlurArguments& arguments) {
    Options& options = arguments.settings.options;
    command.add_option("--radius", options.radius, "Of the disc, in pixels (required)")
        ->required()
        ->check(within(0.0, max_radius))
        ->option_text("R");
    arguments.kernel.add_to(command);
    command.add_flag("--exact", options.exact, "Take no shortcuts");
    command.add_option("--border", arguments.border, "clamp (default), mirror, zero or wrap-x")
        ->check(one_of(border_names()))
        ->option_text("B");
    command.add_option("--aspect", options.aspect, "The disc's width over its height (default: 1)")
        ->check(within(1 / max_aspect, max_aspect))
        ->option_text("A");
    command.add_option("--highlights", options.highlights, "Makes clipped lights bloom; try 20")
        ->check(within(0.0, max_highlights))
        ->option_text("G");
    command.add_option("--transfer", arguments.transfer, "auto (default), srgb or linear")
        ->check(one_of({"auto", "srgb", "linear"}))
        ->option_text("T");
}

void add_output_options(CLI::App& command, BlurArguments& arguments) {
    command.add_option("--format", arguments.format, image::list_extensions() + ", y4m")
        ->option_text("F");
    command
        .add_option("--quality", arguments.settings.writing.jpeg_quality,
                    "Of JPEG output, from 1 to 100 (default: 95)")
        ->check(within(1, 100))
        ->option_text("Q");
}

void add_machine_options(CLI::App& command, BlurArguments& arguments) {
    Options& options = arguments.settings.options;
    options.threads = 0;
    command.add_option("--threads", options.threads, "0 (default) uses every processor")
        ->check(within(0, max_threads))
        ->option_text("N");
    command
        .add_option("--isa", options.isa, "An instruction set that `info` lists (default: best)")
        ->check(one_of(instruction_sets()))
        ->option_text("NAME");
    command
        .add_option("--device", arguments.settings.options.device,
                    "cpu (default), or a GPU that info lists")
        ->check(one_of({"cpu", "opencl", "vulkan", "cuda"}))
        ->option_text("NAME");
    command.add_flag("--half-precision", arguments.settings.options.half_precision,
                     "Quicker and less exact, on ARM with FP16");
    command.add_option("--max-memory", arguments.max_memory, "Refuse larger jobs (default: 4G)")
        ->option_text("SIZE");
    command.add_flag("--explain", arguments.settings.explain, "Print the plan as JSON");
}

BlurSettings settings_from(const BlurArguments& arguments) {
    BlurSettings settings = arguments.settings;
    const std::vector<std::string>& borders = border_names();
    settings.options.border = static_cast<Border>(
        std::find(borders.begin(), borders.end(), arguments.border) - borders.begin());
    if (arguments.transfer == "srgb") settings.transfer = Transfer::srgb();
    if (arguments.transfer == "linear") settings.transfer = Transfer::linear();
    const std::optional<double> max_bytes = parse_size(arguments.max_memory);
    if (!max_bytes) {
        throw io::UsageError("--max-memory: \"" + arguments.max_memory +
                             "\" is not a size such as 512M or 1.5G");
    }
    settings.max_bytes = *max_bytes;
    return settings;
}

void run_blur(const BlurArguments& arguments) {
    const BlurSettings settings = settings_from(arguments);
    const Kernel kernel = arguments.kernel.load();
    if (const auto clip = arguments.video.load(arguments.paths, arguments.format))
        return blur_video(*clip, kernel, settings);
    const std::vector<Target> targets = resolve_targets(arguments.paths, arguments.format);
    int failures = 0;
    for (const Target& target : targets) {
        try {
            blur_file(target, kernel, settings);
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

}  // namespace

void add_blur_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("blur", "Blurs an image, many into a folder, or video");
    const auto arguments = std::make_shared<BlurArguments>();
    command
        .add_option("FILES", arguments->paths,
                    "IN OUT, or IN... FOLDER; - is standard input or output")
        ->option_text(" ");
    add_look_options(command, *arguments);
    add_output_options(command, *arguments);
    add_machine_options(command, *arguments);
    arguments->video.add_to(command);
    command.footer("Example: phasorblur blur night.jpg bokeh.jpg --radius 24 --highlights 20");
    command.callback([arguments] { run_blur(*arguments); });
}

}  // namespace phasorblur::cli
