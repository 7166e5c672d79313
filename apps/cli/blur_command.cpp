#include <memory>

#include "cli/commands.hpp"
#include "cli/filter_options.hpp"
#include "cli/image_job.hpp"
#include "cli/video_options.hpp"

namespace phasorblur::cli {
namespace {

struct BlurArguments {
    FilterOptions filter;
    VideoOptions video;
};

void run_blur(const BlurArguments& arguments) {
    const BlurSettings settings = arguments.filter.settings();
    const Kernel kernel = arguments.filter.kernel();
    if (const auto clip = arguments.video.load(arguments.filter.paths(), arguments.filter.format()))
        return blur_video(*clip, kernel, settings);
    for_each_target(arguments.filter.targets(),
                    [&](const Target& target) { blur_file(target, kernel, settings); });
}

}  // namespace

void add_blur_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("blur", "Blurs an image, many into a folder, or video");
    const auto arguments = std::make_shared<BlurArguments>();
    CLI::Option& radius =
        arguments->filter.add_to(command, "IN OUT, or IN... FOLDER; - is standard input or output",
                                 "Of the disc, in pixels (required, but for --psf)");
    arguments->video.add_to(command, false);
    CLI::Option& psf = *command.get_option("--psf")->excludes("--radius", "--aspect", "--pull-to");
    command.footer("Example: phasorblur blur night.jpg bokeh.jpg --radius 24 --highlights 20");
    command.callback([arguments, &radius, &psf] {
        if (radius.empty() && psf.empty()) throw CLI::RequiredError("--radius");
        run_blur(*arguments);
    });
}

}  // namespace phasorblur::cli
