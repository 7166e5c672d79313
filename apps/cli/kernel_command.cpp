// phasorblur kernel: prints, lists, plots and exports kernels.
#include <algorithm>
#include <array>
#include <cstdio>
#include <map>
#include <memory>
#include <optional>
#include <string>

#include "cli/commands.hpp"
#include "cli/library_options.hpp"
#include "cli/profile_options.hpp"
#include "cli/terminal.hpp"
#include "cli/validators.hpp"
#include "design/plot/kernel_plot.hpp"
#include "image/image.hpp"
#include "io/errors.hpp"
#include "io/output_file.hpp"
#include "io/path.hpp"
#include "phasorblur/design.hpp"

namespace phasorblur::cli {
namespace {

struct KernelJob {
    LibraryOptions kernel;
    bool list = false;
    std::optional<std::string> plot;
    std::optional<std::string> profile;
    double inner = design::default_inner;
    std::optional<std::string> language;
    std::optional<double> radius;
};

const std::map<std::string, design::Language>& export_languages() {
    static const std::map<std::string, design::Language> languages = {
        {"c", design::Language::c},
        {"glsl", design::Language::glsl},
        {"json", design::Language::json}};
    return languages;
}

/// The work of an exact blur grows with the number of 1-D filters times their length.
double cost_of(const Kernel& kernel) {
    const Kernel::Definition& definition = kernel.definition();
    int filters = 0;
    for (const Component& component : definition.components)
        filters += component.phasor == 0 ? 1 : 2;
    return filters * definition.support / definition.edge;
}

std::string kernel_list() {
    const double usual_cost = cost_of(Kernel::disc());
    std::string list = "kernel            components    ripple  cost\n";
    for (const Kernel& kernel : Kernel::built_in()) {
        const Kernel::Definition& definition = kernel.definition();
        const std::string family = definition.name.substr(0, definition.name.rfind('-'));
        std::array<char, 80> line{};
        std::snprintf(line.data(), line.size(), "%-18s%10zu%10.6f%6.2f\n", family.c_str(),
                      definition.components.size(), *definition.ripple,
                      cost_of(kernel) / usual_cost);
        list += line.data();
    }
    return list;
}

plot::Figure figure_of(const Kernel& kernel, const KernelJob& job) {
    if (job.radius && kernel.kind() != Kernel::Kind::aperture)
        throw io::UsageError("--radius needs --export, or --plot and --aperture");
    if (kernel.kind() != Kernel::Kind::phasors) {
        if (job.profile) throw io::UsageError("--profile is only for kernels of phasors");
        return plot::plot_taps(kernel,
                               kernel.kind() == Kernel::Kind::psf ? 0 : job.radius.value_or(48));
    }
    // Every profile with a sharp edge has its radius in the middle of that edge's transition.
    const double transition = std::clamp(2 * (kernel.definition().edge - 1), design::min_transition,
                                         design::max_transition);
    return plot::plot_kernel(kernel, job.profile ? load_profile(*job.profile, transition, job.inner)
                                                 : plot::recognise(kernel));
}

void save_plot(const Kernel& kernel, const KernelJob& job) {
    const plot::Figure figure = figure_of(kernel, job);
    const std::string& path = *job.plot;
    if (path == "-" || CLI::ignore_case(io::path_of(path).extension().string()) == ".svg") {
        io::OutputFile output(path);
        output.write(plot::to_svg(figure));
        return output.commit();
    }
    try {
        image::save_rgb(path, figure.width, figure.height, plot::to_pixels(figure).data());
    } catch (const io::UsageError& unknown_extension) {
        throw io::UsageError(std::string(unknown_extension.what()) + ", or svg");
    }
}

void run_kernel(const KernelJob& job) {
    if (job.radius && !job.language && !job.plot)
        throw io::UsageError("--radius needs --export or --plot");
    if (job.list) return print(kernel_list());
    const Settings settings = job.kernel.load();
    settings.check_kernel();
    const Kernel kernel = settings.kernel();
    if (job.plot) return save_plot(kernel, job);
    if (kernel.kind() != Kernel::Kind::phasors)
        throw io::UsageError(
            "only phasors have a kernel file or taps to export; give --plot to draw this kernel");
    if (job.language)
        return print(
            design::export_taps(kernel, job.radius.value(), export_languages().at(*job.language)));
    print(design::format_kernel(kernel));
}

}  // namespace

void add_kernel_command(CLI::App& app) {
    CLI::App& command =
        *app.add_subcommand("kernel", "Prints a kernel file, or lists, plots or exports kernels");
    const auto job = std::make_shared<KernelJob>();
    job->kernel.add_to(
        command, [](const OptionSpec& spec) { return spec.group == std::string("The kernel"); });
    CLI::Option* list = command.add_flag(
        "--list", job->list,
        "List the built-in kernels, each with its ripple and its cost against the default's");
    CLI::Option* plot =
        command
            .add_option("--plot", job->plot,
                        "Draw the profile, its error and the 2-D kernel, as SVG or an image")
            ->excludes(list)
            ->option_text("FILE");
    CLI::Option* profile =
        command
            .add_option("--profile", job->profile,
                        "The shape to plot the error from (default: the named one that fits)")
            ->needs(plot)
            ->option_text("NAME|FILE");
    command.add_option("--inner", job->inner, "The inner radius of --profile ring (default: 0.5)")
        ->needs(profile)
        ->option_text("SHARE");
    CLI::Option* language = command
                                .add_option("--export", job->language,
                                            "Print the taps for --radius, to use in a shader")
                                ->check(one_of({"c", "glsl", "json"}))
                                ->excludes(list, plot)
                                ->option_text("c|glsl|json");
    language->needs(
        command
            .add_option("--radius", job->radius, "In pixels, for --export or to plot an aperture")
            ->check(within(0.0, max_radius))
            ->option_text("R"));
    command.callback([job] { run_kernel(*job); });
}

}  // namespace phasorblur::cli
