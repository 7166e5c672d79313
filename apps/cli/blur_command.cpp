#include <memory>

#include "cli/commands.hpp"
#include "cli/filter_options.hpp"
#include "cli/image_job.hpp"
#include "cli/video_options.hpp"

namespace phasorblur::cli {
namespace {

struct BlurArguments {
    std::vector<std::string> paths;
    FilterOptions filter;
    VideoOptions video;
};

void run_blur(const BlurArguments& arguments) {
    const BlurSettings settings = arguments.filter.settings();
    const Kernel kernel = arguments.filter.kernel();
    if (const auto clip = arguments.video.load(arguments.paths, arguments.filter.format()))
        return blur_video(*clip, kernel, settings);
    for_each_target(resolve_targets(arguments.paths, arguments.filter.format()),
                    [&](const Target& target) { ImageJob(target, settings).blur(kernel); });
}

}  // namespace

void add_blur_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("blur", "Blurs an image, many into a folder, or video");
    const auto arguments = std::make_shared<BlurArguments>();
    command
        .add_option("FILES", arguments->paths,
                    "IN OUT, or IN... FOLDER; - is standard input or output")
        ->option_text(" ");
    CLI::Option& radius =
        arguments->filter.add_to(command, "Of the disc, in pixels (required, but for --psf)",
                                 image::list_extensions() + ", y4m");
    arguments->video.add_to(command, false);
    CLI::Option& psf = *command.get_option("--psf")->excludes("--radius", "--aspect", "--pull-to");
    command.footer("Example: phasorblur blur night.jpg bokeh.jpg --radius 24 --highlights 20");
    command.callback([arguments, &radius, &psf] {
        if (radius.empty() && psf.empty()) throw CLI::RequiredError("--radius");
        run_blur(*arguments);
    });
}

}  // namespace phasorblur::cli
