#include "cli/focus_job.hpp"

#include <sstream>
#include <vector>

#include "cli/image_job.hpp"
#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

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

}  // namespace

FocusMap FocusSettings::describe(Point size, Sample sample, MapRange own_scale,
                                 bool made_floats) const {
    FocusMap described{map.kind, size.x, size.y, sample, range, focus, lens};
    described.scale = range.empty() ? own_scale : range;
    described.inverted = inverted;
    const bool millimetres = map.kind == MapKind::depth &&
                             (made_floats || sample == Sample::u8 || sample == Sample::u16);
    if (lens) described.lens->map_unit = map_unit.value_or(millimetres ? 0.001 : 1);
    return described;
}

void FocusSettings::check_pixel(Point image_size) const {
    if (!focus_at || (focus_at->x < image_size.x && focus_at->y < image_size.y)) return;
    throw io::UsageError("--focus-at " + std::to_string(focus_at->x) + "," +
                         std::to_string(focus_at->y) + " is outside the " +
                         std::to_string(image_size.x) + " x " + std::to_string(image_size.y) +
                         " image");
}

FocusMap conclude_survey(const io::InputFile& input, const FocusSettings& settings,
                         const std::function<MapSurvey()>& make_survey) {
    return blaming(input, [&] {
        const MapSurvey survey = make_survey();
        const MapDoubts doubts = survey.doubts(settings.blur.options.radius);
        for (const std::string& warning : warnings_for(doubts, survey.map()))
            warn(input.name() + ": " + warning);
        return survey.map();
    });
}

FocusMap survey_file(image::MapFile& file, const io::InputFile& input, Point image_size,
                     const FocusSettings& settings) {
    // A map of modest size is looked at in any case, so that a refusal can name the whole need.
    constexpr double modest = 1 << 24;
    if (file.buffer_bytes() > modest)
        check_memory(input, file.buffer_bytes(), settings.blur.max_bytes);
    file.choose_channel();
    for (const std::string& warning : file.warnings()) warn(input.name() + ": " + warning);

    return conclude_survey(input, settings, [&] {
        const std::unique_ptr<image::Reader> reader = file.open();
        const image::Info& info = reader->info();
        MapSurvey survey(settings.describe({info.width, info.height}, info.sample, file.scale(),
                                           reader->storage().made_floats),
                         image_size, settings.focus_at);
        std::vector<std::byte> row(info.row_bytes());
        for (int y = 0; y < info.height; ++y) {
            reader->read_row(row.data());
            survey.add(View::interleaved(row.data(), info.width, 1, 1, info.sample));
        }
        return survey;
    });
}

void focus_file(const Target& target, const std::string& map_path, const Kernel& kernel,
                const FocusSettings& settings) {
    image::ReadOptions reading;
    if (std::error_code error;
        std::filesystem::equivalent(io::path_of(target.input), io::path_of(map_path), error)) {
        reading = settings.map.read_options();
        reading.beside_map = true;
    }
    ImageJob job(target, settings.blur, reading);
    const image::Info& photo = job.reader().info();
    settings.check_pixel({photo.width, photo.height});

    io::InputFile input(map_path);
    image::MapFile file(input, settings.map, photo, job.reader().storage().orientation);
    const FocusMap map = survey_file(file, input, {photo.width, photo.height}, settings);
    job.focus(*file.open(), [&](const Options& options) {
        return blaming(input, [&] { return FocusPlan(kernel, job.layout(), map, options); });
    });
}

}  // namespace phasorblur::cli
