#include <memory>

#include "cli/commands.hpp"
#include "cli/filter_options.hpp"
#include "cli/image_job.hpp"
#include "cli/sequences.hpp"
#include "cli/video_options.hpp"

namespace phasorblur::cli {
namespace {

struct BlurArguments {
    FilterOptions filter;
    VideoOptions video;
};

void run_blur(const BlurArguments& arguments) {
    const BlurSettings settings = arguments.filter.settings();
    settings.given.check();
    const Kernel kernel = settings.given.kernel();
    if (const auto clip = arguments.video.load(arguments.filter.paths(), arguments.filter.format()))
        return blur_video(*clip, kernel, settings);
    const FocusPull pull = arguments.video.pull();
    for_each_target(arguments.filter.targets(pull.radius.has_value()), [&](const Target& target) {
        if (const auto clip = arguments.video.load(target))
            return blur_video(*clip, kernel, settings);
        blur_file(target, kernel, with_pulled_radius(settings, pull, target));
    });
}

}  // namespace

void add_blur_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("blur", "Blurs an image, many into a folder, or video");
    const auto arguments = std::make_shared<BlurArguments>();
    arguments->filter.add_to(command, "IN OUT, or IN... FOLDER; - is standard input or output");
    arguments->video.add_to(command, false);
    command.get_option("--psf")->excludes("--radius", "--aspect", "--pull-to");
    command.footer("Example: phasorblur blur night.jpg bokeh.jpg --radius 24 --lamps 20");
    command.callback([arguments] { run_blur(*arguments); });
}

}  // namespace phasorblur::cli
