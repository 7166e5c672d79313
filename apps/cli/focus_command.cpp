#include <array>
#include <memory>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/filter_options.hpp"
#include "cli/focus_video.hpp"
#include "cli/validators.hpp"
#include "cli/video_options.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

struct FocusArguments {
    std::array<std::string, 4> map_paths;  ///< By MapKind.
    FilterOptions filter;
    VideoOptions video;
    FocusSettings settings;
    Lens lens;
    double map_unit = 1;
    std::string focus_at;
    std::string range;
    std::string orientation;
    std::string lens_model;
};

/// In the order of MapKind's values.
constexpr std::array<const char*, 4> map_flags = {"--coc", "--disparity", "--depth", "--mask"};

void add_map_options(CLI::App& command, FocusArguments& arguments) {
    FocusSettings& settings = arguments.settings;
    const std::array<const char*, 4> meanings = {
        "Each pixel's blur radius, negative in front of the focus",
        "Each pixel's nearness: larger is nearer", "Each pixel's distance",
        "A white subject that stays sharp, on black. It can go with another map"};
    for (std::size_t i = 0; i < map_flags.size(); ++i)
        command.add_option(map_flags[i], arguments.map_paths[i], meanings[i])->option_text("MAP");
    command
        .add_option("--map-channel", settings.map.channel,
                    "R, G, B or A, or an OpenEXR name such as Z")
        ->option_text("NAME");
    command
        .add_option("--map-range", arguments.range,
                    "The values to plan for, or a mask's black and white")
        ->option_text("LOW:HIGH");
    command.add_flag("--invert-map", settings.inverted, "Turns the map's values over");
    command
        .add_option("--map-orientation", arguments.orientation,
                    "Whether it lies as the image is shown, or before its EXIF turn")
        ->check(one_of({"upright", "stored"}))
        ->option_text("upright|stored");
    command.add_option("--focus", settings.focus, "The disparity or depth that is sharp")
        ->check(within(-1e30, 1e30))
        ->option_text("V");
    command.add_option("--focus-at", arguments.focus_at, "The pixel of the image that is sharp")
        ->option_text("X,Y");
    command
        .add_option("--sharp-zone", settings.sharp_zone,
                    "Keeps sharp what would get up to this share of the largest blur")
        ->check(within(0.0, 1.0))
        ->option_text("Z");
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
    command
        .add_option("--lens-model", arguments.lens_model, "A real lens (the default), or Blender's")
        ->check(one_of({"thin", "renderer"}))
        ->option_text("thin|renderer")
        ->needs(length);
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

MapRange parse_range(const std::string& text, MapKind kind) {
    MapRange range;
    char colon = 0;
    std::istringstream reader(text);
    if (!(reader >> range.least >> colon >> range.greatest && reader.eof() && colon == ':' &&
          range.least < range.greatest)) {
        throw io::UsageError("--map-range: \"" + text +
                             "\" is not a rising range such as 500:6000");
    }
    if (kind == MapKind::depth && range.least <= 0)
        throw io::UsageError("--map-range holds depths, so it must start above 0");
    return range;
}

/// Checks that the options given are the ones that the map needs.
MapKind kind_of_map(const CLI::App& command) {
    const auto given = [&](const char* flag) { return command.count(flag) > 0; };
    const auto chosen = std::find_if(map_flags.begin(), map_flags.end(), given);
    if (chosen == map_flags.end() || std::count_if(chosen, map_flags.end() - 1, given) > 1)
        throw io::UsageError(
            "name one map, with --coc, --disparity, --depth or --mask. Only --mask can go with "
            "another");
    const auto kind = static_cast<MapKind>(chosen - map_flags.begin());
    const std::string name = *chosen;

    if (given("--pull-to") && !given("--radius")) throw io::UsageError("--pull-to needs --radius");
    if (kind == MapKind::disparity || kind == MapKind::depth) {
        if (given("--focus") ? given("--focus-at") : !given("--focus-at") && !given("--mask"))
            throw io::UsageError(name + " needs either --focus or --focus-at");
        if (given("--radius") == given("--focal-length"))
            throw io::UsageError(name + " needs either --radius, or --focal-length and --f-number");
        return kind;
    }
    for (const char* flag : {"--focus", "--focus-at", "--focus-to", "--focal-length"}) {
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
    settings.blur = arguments.filter.settings();
    settings.map.kind = kind_of_map(command);
    if (command.count("--map-range") > 0)
        settings.range = parse_range(arguments.range, settings.map.kind);
    if (!arguments.orientation.empty()) {
        settings.map.orientation = arguments.orientation == "stored"
                                       ? image::MapOrientation::stored
                                       : image::MapOrientation::upright;
    }
    if (command.count("--focus-at") > 0) settings.focus_at = parse_pixel(arguments.focus_at);
    if (command.count("--focal-length") > 0) settings.lens = arguments.lens;
    if (settings.lens && arguments.lens_model == "renderer")
        settings.lens->model = LensModel::renderer;
    if (command.count("--map-unit") > 0) settings.map_unit = arguments.map_unit;
    if (settings.sharp_zone == 1) throw io::UsageError("--sharp-zone must be less than 1");
    const bool has_focus = command.count("--focus") > 0;
    settings.focuses_on_subject = !has_focus && !settings.focus_at &&
                                  settings.map.kind != MapKind::radius &&
                                  settings.map.kind != MapKind::mask;
    if (settings.map.kind == MapKind::depth && has_focus && !settings.inverted &&
        settings.focus <= 0)
        throw io::UsageError("--focus is a depth, so it must be more than 0");
    if (settings.map.kind == MapKind::depth && !settings.inverted &&
        command.count("--focus-to") > 0 && command.get_option("--focus-to")->as<double>() <= 0)
        throw io::UsageError("--focus-to is a depth, so it must be more than 0");
    return settings;
}

MapPaths map_paths_from(const CLI::App& command, const FocusArguments& arguments, MapKind kind) {
    MapPaths paths{arguments.map_paths[static_cast<int>(kind)], {}};
    if (kind != MapKind::mask && command.count("--mask") > 0) {
        paths.matte = arguments.map_paths.back();
        if (paths.matte.empty()) throw io::UsageError("--mask needs a file's name");
    }
    const bool piped = paths.map == "-" || paths.matte == "-";
    if (piped && paths.map == paths.matte)
        throw io::UsageError("the two maps cannot both be standard input");
    if (piped && arguments.filter.paths().size() > 2)
        throw io::UsageError("standard input can be the map of only one image");
    if (piped && arguments.filter.paths().front() == "-")
        throw io::UsageError("the image and the map cannot both be standard input");
    return paths;
}

}  // namespace

void add_focus_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand(
        "focus", "Gives images or video depth of field, from a depth map or a mask");
    const auto arguments = std::make_shared<FocusArguments>();
    add_map_options(command, *arguments);
    add_lens_options(command, *arguments);
    arguments->filter.add_to(
        command, "IN OUT, or IN... FOLDER; - is standard input or output. MAP may be a folder too",
        "The largest blur, in pixels");
    arguments->video.add_to(command, true);
    command.footer(
        "Example: phasorblur focus in.jpg out.jpg --disparity map.png --focus-at 640,360 --radius "
        "24");
    command.callback([&command, arguments] {
        const FocusSettings settings = settings_from(command, *arguments);
        const MapPaths paths = map_paths_from(command, *arguments, settings.map.kind);
        const Kernel kernel = arguments->filter.kernel();
        if (const auto clip =
                arguments->video.load(arguments->filter.paths(), arguments->filter.format()))
            return focus_video(*clip, paths, kernel, settings);
        for_each_target(arguments->filter.targets(), [&](const Target& target) {
            focus_file(target,
                       {map_for(target, paths.map),
                        paths.matte.empty() ? "" : map_for(target, paths.matte)},
                       kernel, settings);
        });
    });
}

}  // namespace phasorblur::cli
