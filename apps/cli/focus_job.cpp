#include "cli/focus_job.hpp"

#include <filesystem>
#include <sstream>
#include <vector>

#include "cli/image_job.hpp"
#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

FocusMap described(const image::Info& info, MapRange own_scale, const FocusSettings& settings) {
    FocusMap map{settings.map.kind, info.width,     info.height,  info.sample,
                 settings.range,    settings.focus, settings.lens};
    map.scale = settings.range.empty() ? own_scale : settings.range;
    map.inverted = settings.inverted;
    if (map.lens) {
        const bool millimetres = map.kind == MapKind::depth && !info.is_float();
        map.lens->map_unit = settings.map_unit.value_or(millimetres ? 0.001 : 1);
    }
    return map;
}

MapSurvey survey_of(const image::MapFile& file, const image::Info& photo,
                    const FocusSettings& settings) {
    const std::unique_ptr<image::Reader> reader = file.open();
    const image::Info& info = reader->info();
    MapSurvey survey(described(info, file.scale(), settings), {photo.width, photo.height},
                     settings.focus_at);
    std::vector<std::byte> row(info.row_bytes());
    for (int y = 0; y < info.height; ++y) {
        reader->read_row(row.data());
        survey.add(View::interleaved(row.data(), info.width, 1, 1, info.sample));
    }
    return survey;
}

std::vector<std::string> warnings_for(const MapDoubts& doubts, const FocusMap& map) {
    std::vector<std::string> warnings;
    if (doubts.mask_off_scale) {
        std::ostringstream most;
        most << map.range.greatest;
        warnings.push_back(
            "the mask's greatest value, " + most.str() +
            ", is far from white. If it should be white, give --map-range 0:" + most.str());
    }
    if (doubts.little_blur) {
        const char* advice =
            map.kind == MapKind::depth
                ? "If it is a network's relative depth, and no distance, give it as --disparity "
                  "with --invert-map. Otherwise try --map-range"
            : map.kind == MapKind::radius
                ? "Its values must be radii in pixels; else try --disparity"
                : "Try --invert-map or --map-range";
        warnings.push_back(std::string("the map blurs almost nothing. ") + advice +
                           (map.lens ? ", or check --map-unit" : ""));
    }
    if (doubts.lies_across) {
        warnings.emplace_back(
            "of the map and the image, one is tall and the other wide. The map is "
            "stretched to fit; if it lies on its side, turn it first");
    }
    return warnings;
}

/// What the library objects to here is the map's values, which is bad data and not bad usage.
template <typename Call>
auto blaming(const io::InputFile& map_file, const Call& call) try {
    return call();
} catch (const Error& error) {
    if (error.code() != Error::Code::invalid_argument) throw;
    map_file.fail(error.what());
}

void check_pixel(Point pixel, const image::Info& photo) {
    if (pixel.x < photo.width && pixel.y < photo.height) return;
    throw io::UsageError("--focus-at " + std::to_string(pixel.x) + "," + std::to_string(pixel.y) +
                         " is outside the " + std::to_string(photo.width) + " x " +
                         std::to_string(photo.height) + " image");
}

}  // namespace

void focus_file(const Target& target, const std::string& map_path, const Kernel& kernel,
                const FocusSettings& settings) {
    image::ReadOptions reading;
    if (std::error_code error; std::filesystem::equivalent(target.input, map_path, error)) {
        reading = settings.map.read_options();
        reading.beside_map = true;
    }
    ImageJob job(target, settings.blur, reading);
    if (settings.focus_at) check_pixel(*settings.focus_at, job.reader().info());

    io::InputFile input(map_path);
    image::MapFile file(input, settings.map, job.reader());
    // A map of modest size is looked at in any case, so that a refusal can name the whole need.
    constexpr double modest = 1 << 24;
    if (file.buffer_bytes() > modest)
        check_memory(input, file.buffer_bytes(), settings.blur.max_bytes);
    file.choose_channel();
    for (const std::string& warning : file.warnings()) warn(input.name() + ": " + warning);

    const FocusMap map = blaming(input, [&] {
        const MapSurvey survey = survey_of(file, job.reader().info(), settings);
        const MapDoubts doubts = survey.doubts(settings.blur.options.radius);
        for (const std::string& warning : warnings_for(doubts, survey.map()))
            warn(input.name() + ": " + warning);
        return survey.map();
    });
    job.focus(*file.open(), [&](const Options& options) {
        return blaming(input, [&] { return FocusPlan(kernel, job.layout(), map, options); });
    });
}

}  // namespace phasorblur::cli
