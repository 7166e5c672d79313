#include <array>
#include <memory>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/focus_job.hpp"
#include "cli/kernel_options.hpp"
#include "cli/sizes.hpp"
#include "cli/validators.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

struct FocusArguments {
    std::string input;
    std::string output;
    KernelOptions kernel;
    FocusSettings settings;
    Lens lens;
    double map_unit = 1;
    std::string focus_at;
    std::string border = "clamp";
    std::string transfer = "auto";
    std::string device = "cpu";
    std::string max_memory = "4G";
    std::string format;
};

/// In the order of MapKind's values.
constexpr std::array<const char*, 4> map_flags = {"--coc", "--disparity", "--depth", "--mask"};
/// In the order of Border's values.
constexpr std::array<const char*, 4> focus_borders = {"clamp", "mirror", "zero", "wrap-x"};

void add_map_options(CLI::App& command, FocusArguments& arguments) {
    FocusSettings& settings = arguments.settings;
    const std::array<const char*, 4> meanings = {
        "Each pixel's blur radius, negative in front of the focus",
        "Each pixel's nearness: larger is nearer", "Each pixel's distance",
        "A white subject that stays sharp, on black"};
    for (std::size_t i = 0; i < map_flags.size(); ++i)
        command.add_option(map_flags[i], settings.map_path, meanings[i])->option_text("MAP");
    command.add_option("--map-channel", settings.map_channel, "Of an OpenEXR map, such as Z")
        ->option_text("NAME");
    command.add_option("--focus", settings.focus, "The disparity or depth that is sharp")
        ->check(within(-1e30, 1e30))
        ->option_text("V");
    command.add_option("--focus-at", arguments.focus_at, "The pixel of the image that is sharp")
        ->option_text("X,Y");
    command.add_option("--radius", settings.blur.options.radius, "The largest blur, in pixels")
        ->check(within(0.0, max_radius))
        ->option_text("R");
}

void add_lens_options(CLI::App& command, FocusArguments& arguments) {
    const auto add = [&](const char* flag, double& value, double least, double most,
                         const char* meaning, const char* text) {
        return command.add_option(flag, value, meaning)
            ->check(within(least, most))
            ->option_text(text);
    };
    Lens& lens = arguments.lens;
    CLI::Option* length = add("--focal-length", lens.focal_length, 0.01, 1e5,
                              "In millimetres: a lens in place of --radius", "MM");
    length->needs(add("--f-number", lens.f_number, 0.01, 1e4, "Of the lens", "N")->needs(length));
    add("--sensor-width", lens.sensor_width, 0.01, 1e4, "In millimetres (default: 36)", "MM")
        ->needs(length);
    add("--map-unit", arguments.map_unit, 1e-12, 1e12,
        "Metres, or 1/metres, in a value of 1 (default: 1; for integer depths 0.001)", "U")
        ->needs(length);
}

/// As for `blur`.
void add_filter_options(CLI::App& command, FocusArguments& arguments) {
    BlurSettings& settings = arguments.settings.blur;
    Options& options = settings.options;
    options.threads = 0;
    const auto add = [&](const char* flag, auto& value, const CLI::Validator& check,
                         const char* text, const char* meaning) {
        command.add_option(flag, value, meaning)->check(check)->option_text(text);
    };
    arguments.kernel.add_to(command);
    command.add_flag("--exact", options.exact, "Take no shortcuts in the layers' blurs");
    add("--border", arguments.border, one_of({focus_borders.begin(), focus_borders.end()}), "B",
        "clamp (default), mirror, zero or wrap-x");
    add("--aspect", options.aspect, within(1 / max_aspect, max_aspect), "A",
        "The disc's width over its height (default: 1)");
    add("--highlights", options.highlights, within(0.0, max_highlights), "G",
        "Makes clipped lights bloom; try 20");
    add("--transfer", arguments.transfer, one_of({"auto", "srgb", "linear"}), "T",
        "auto (default), srgb or linear");
    command.add_option("--format", arguments.format, image::list_extensions())->option_text("F");
    add("--quality", settings.writing.jpeg_quality, within(1, 100), "Q",
        "Of JPEG output, from 1 to 100 (default: 95)");
    add("--threads", options.threads, within(0, max_threads), "N",
        "0 (default) uses every processor");
    add("--isa", options.isa, one_of(instruction_sets()), "NAME",
        "An instruction set that `info` lists (default: best)");
    add("--device", arguments.device, one_of({"cpu"}), "NAME", "cpu (default)");
    command.add_option("--max-memory", arguments.max_memory, "Refuse larger jobs (default: 4G)")
        ->option_text("SIZE");
    command.add_flag("--explain", settings.explain, "Print the plan as JSON");
}

Point parse_pixel(const std::string& text) {
    Point pixel;
    char comma = 0;
    std::istringstream reader(text);
    if (reader >> pixel.x >> comma >> pixel.y && reader.eof() && comma == ',' && pixel.x >= 0 &&
        pixel.y >= 0) {
        return pixel;
    }
    throw io::UsageError("--focus-at: \"" + text + "\" is not a pixel such as 640,360");
}

/// Checks that the options given are the ones that the map needs.
MapKind kind_of_map(const CLI::App& command) {
    const auto given = [&](const char* flag) { return command.count(flag) > 0; };
    if (std::count_if(map_flags.begin(), map_flags.end(), given) != 1)
        throw io::UsageError("name one map, with --coc, --disparity, --depth or --mask");
    const auto chosen = std::find_if(map_flags.begin(), map_flags.end(), given);
    const auto kind = static_cast<MapKind>(chosen - map_flags.begin());
    const std::string name = *chosen;

    if (kind == MapKind::disparity || kind == MapKind::depth) {
        if (given("--focus") == given("--focus-at"))
            throw io::UsageError(name + " needs either --focus or --focus-at");
        if (given("--radius") == given("--focal-length"))
            throw io::UsageError(name + " needs either --radius, or --focal-length and --f-number");
        return kind;
    }
    for (const char* flag : {"--focus", "--focus-at", "--focal-length"}) {
        if (given(flag)) throw io::UsageError(flag + (" has no meaning with " + name));
    }
    if (given("--radius") != (kind == MapKind::mask)) {
        throw io::UsageError(kind == MapKind::mask ? "--mask needs --radius"
                                                   : "--radius has no meaning with --coc");
    }
    return kind;
}

FocusSettings settings_from(const CLI::App& command, const FocusArguments& arguments) {
    FocusSettings settings = arguments.settings;
    settings.kind = kind_of_map(command);
    if (command.count("--focus-at") > 0) settings.focus_at = parse_pixel(arguments.focus_at);
    if (command.count("--focal-length") > 0) settings.lens = arguments.lens;
    if (command.count("--map-unit") > 0) settings.map_unit = arguments.map_unit;
    if (settings.kind == MapKind::depth && !settings.focus_at && settings.focus <= 0)
        throw io::UsageError("--focus is a depth, so it must be more than 0");
    if (arguments.input == "-" && settings.map_path == "-")
        throw io::UsageError("the image and the map cannot both be standard input");

    BlurSettings& blur = settings.blur;
    blur.options.border = static_cast<Border>(
        std::find(focus_borders.begin(), focus_borders.end(), arguments.border) -
        focus_borders.begin());
    if (arguments.transfer == "srgb") blur.transfer = Transfer::srgb();
    if (arguments.transfer == "linear") blur.transfer = Transfer::linear();
    const std::optional<double> max_bytes = parse_size(arguments.max_memory);
    if (!max_bytes) {
        throw io::UsageError("--max-memory: \"" + arguments.max_memory +
                             "\" is not a size such as 512M or 1.5G");
    }
    blur.max_bytes = *max_bytes;
    return settings;
}

}  // namespace

void add_focus_command(CLI::App& app) {
    CLI::App& command =
        *app.add_subcommand("focus", "Give an image depth of field, from a depth map or a mask");
    const auto arguments = std::make_shared<FocusArguments>();
    command.add_option("IN", arguments->input, "The sharp image; - is standard input")
        ->required()
        ->option_text(" ");
    command.add_option("OUT", arguments->output, "- is standard output")
        ->required()
        ->option_text(" ");
    add_map_options(command, *arguments);
    add_lens_options(command, *arguments);
    add_filter_options(command, *arguments);
    command.footer(
        "Example: phasorblur focus in.jpg out.jpg --disparity map.png --focus-at 640,360 --radius "
        "24");
    command.callback([&command, arguments] {
        const FocusSettings settings = settings_from(command, *arguments);
        const Kernel kernel = arguments->kernel.load();
        focus_file(
            resolve_targets({arguments->input, arguments->output}, arguments->format).front(),
            kernel, settings);
    });
}

}  // namespace phasorblur::cli
