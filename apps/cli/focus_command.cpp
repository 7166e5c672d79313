#include <array>
#include <memory>

#include "cli/commands.hpp"
#include "cli/filter_options.hpp"
#include "cli/focus_files.hpp"
#include "cli/focus_video.hpp"
#include "cli/portrait_job.hpp"
#include "cli/validators.hpp"
#include "cli/video_options.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

struct FocusArguments {
    std::array<std::string, 4> map_paths;  ///< By MapKind.
    FilterOptions filter;
    VideoOptions video;
    std::string orientation;
};

/// In the order of MapKind's values.
constexpr std::array<const char*, 4> map_flags = {"--coc", "--disparity", "--depth", "--mask"};

void add_map_files(CLI::App& command, FocusArguments& arguments) {
    const std::array<const char*, 4> meanings = {
        "Each pixel's blur radius, negative in front of the focus",
        "Each pixel's nearness: larger is nearer", "Each pixel's distance",
        "A white subject that stays sharp, on black. It can go with another map"};
    for (std::size_t i = 0; i < map_flags.size(); ++i) {
        command.add_option(map_flags[i], arguments.map_paths[i], meanings[i])
            ->option_text("MAP")
            ->group("The map");
    }
    command
        .add_option("--map-orientation", arguments.orientation,
                    "Whether it lies as the image is shown, or as that is stored")
        ->check(one_of({"upright", "stored"}))
        ->option_text("upright|stored")
        ->group("The map");
}

MapKind kind_of_map(const CLI::App& command) {
    const auto given = [&](const char* flag) { return command.count(flag) > 0; };
    const auto chosen = std::find_if(map_flags.begin(), map_flags.end(), given);
    if (std::count_if(chosen, map_flags.end() - 1, given) > 1)
        throw io::UsageError(
            "name one map, with --coc, --disparity, --depth or --mask. Only --mask can go with "
            "another");
    return static_cast<MapKind>(chosen - map_flags.begin());
}

/// The ends of a pull must be legal as its start is.
void check_pulls(const CLI::App& command, const FocusSettings& settings) {
    const Settings& given = settings.blur.given;
    if (command.count("--pull-to") > 0 && !given.has("radius"))
        throw io::UsageError("--pull-to needs --radius");
    if (command.count("--focus-to") == 0) return;
    const MapKind kind = settings.map.kind;
    if (kind != MapKind::disparity && kind != MapKind::depth)
        throw io::UsageError("--focus-to needs --disparity or --depth");
    if (kind == MapKind::depth && given.number("invert-map") == 0 &&
        command.get_option("--focus-to")->as<double>() <= 0)
        throw io::UsageError("--focus-to is a depth, so it must be more than 0");
}

FocusSettings settings_from(const CLI::App& command, const FocusArguments& arguments) {
    FocusSettings settings{arguments.filter.settings(), {kind_of_map(command)}};
    const MapKind kind = settings.map.kind;
    settings.blur.given.check(kind, kind != MapKind::mask && command.count("--mask") > 0);
    check_pulls(command, settings);
    settings.map.inverted = settings.blur.given.number("invert-map") != 0;
    settings.map.channel = settings.blur.given.text("map-channel");
    if (!arguments.orientation.empty()) {
        settings.map.orientation = arguments.orientation == "stored"
                                       ? image::MapOrientation::stored
                                       : image::MapOrientation::upright;
    }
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

/// With no map named, each image brings its own.
void focus_by_own_maps(const CLI::App& command, const FocusArguments& arguments) {
    if (arguments.video.load(arguments.filter.paths(), arguments.filter.format()))
        throw io::UsageError(
            "video holds no map; name one map, with --coc, --disparity, --depth or --mask");
    for (const char* flag : {"--map-channel", "--map-orientation", "--pull-frames"}) {
        if (command.count(flag) > 0)
            throw io::UsageError(flag + std::string(" is for a map that you name"));
    }
    const BlurSettings settings = arguments.filter.settings();
    check_for_portraits(settings.given);
    const Kernel kernel = settings.given.kernel();
    focus_portraits(arguments.filter.targets(), kernel, settings);
}

}  // namespace

void add_focus_command(CLI::App& app) {
    CLI::App& command = *app.add_subcommand(
        "focus", "Gives images or video depth of field, from a depth map or a mask");
    const auto arguments = std::make_shared<FocusArguments>();
    add_map_files(command, *arguments);
    arguments->filter.add_to(
        command, "IN OUT, or IN... FOLDER; - is standard input or output. MAP may be a folder too");
    arguments->video.add_to(command, true);
    command.footer(
        "A phone's portrait needs no MAP, focus or radius: phasorblur focus IMG_0042.HEIC -o "
        "out.jpg\n"
        "Example: phasorblur focus in.jpg out.jpg --disparity map.png --focus-at 640,360 --radius "
        "24");
    command.callback([&command, arguments] {
        const auto is_given = [&](const char* flag) { return command.count(flag) > 0; };
        if (std::none_of(map_flags.begin(), map_flags.end(), is_given))
            return focus_by_own_maps(command, *arguments);
        const FocusSettings settings = settings_from(command, *arguments);
        const MapPaths paths = map_paths_from(command, *arguments, settings.map.kind);
        const Kernel kernel = settings.blur.given.kernel();
        if (const auto clip =
                arguments->video.load(arguments->filter.paths(), arguments->filter.format()))
            return focus_video(*clip, paths, kernel, settings);
        const FocusPull pull = arguments->video.pull();
        const std::vector<Target> targets = arguments->filter.targets(pull.radius || pull.focus);
        const Shots shots = survey_sequences(targets, paths.map, settings);
        for_each_target(targets, [&](const Target& target) {
            if (const auto clip = arguments->video.load(target))
                return focus_video(*clip, paths, kernel, settings);
            focus_file(target, paths, kernel, settings, pull, shots);
        });
    });
}

}  // namespace phasorblur::cli
