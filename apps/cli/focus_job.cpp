#include "cli/focus_job.hpp"

#include <vector>

#include "cli/terminal.hpp"
#include "io/errors.hpp"
#include "io/path.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::cli {
namespace {

/// Calls visit(row) for each row of a map.
template <typename Visit>
void each_row(image::Reader& reader, const Visit& visit) {
    const image::Info& info = reader.info();
    std::vector<std::byte> row(info.row_bytes());
    for (int y = 0; y < info.height; ++y) {
        reader.read_row(row.data());
        visit(View::interleaved(row.data(), info.width, 1, 1, info.sample));
    }
}

/// How far the largest blur of this map spreads light.
Point reach_of(const Kernel& kernel, const Layout& layout, const FocusMap& map, Options options) {
    options.max_bytes = SIZE_MAX;
    options.radius = FocusPlan(kernel, layout, map, options).largest_radius();
    // Coarser levels soften the rim, by less than this.
    const Point halo = halo_of(kernel, options);
    return {halo.x + halo.x / 4, halo.y + halo.y / 4};
}

}  // namespace

FocusSettings FocusSettings::for_matte() const {
    return {blur, {MapKind::mask, {}, map.orientation, true}, true};
}

bool FocusSettings::finds_focus() const {
    return (map.kind == MapKind::disparity || map.kind == MapKind::depth) &&
           !blur.given.has("focus");
}

MapSurvey begin_survey(FocusMap map, Point image_size, const FocusSettings& settings,
                       const SurveyedMatte* matte) {
    if (matte != nullptr) map.matte = matte->matte;
    const std::optional<Point> pixel =
        settings.is_matte ? std::nullopt : settings.blur.given.focus_at(image_size);
    MapSurvey survey(map, image_size, pixel);
    if (matte != nullptr && !pixel && settings.finds_focus()) matte->show_to(survey);
    return survey;
}

FocusMap conclude_survey(const io::InputFile& input, const FocusSettings& settings,
                         const std::function<MapSurvey()>& make_survey) {
    return blaming(input, [&] {
        const MapSurvey survey = make_survey();
        for (const std::string& warning : settings.blur.given.warnings(survey, settings.is_matte))
            warn(input.name() + ": " + warning);
        return survey.map();
    });
}

FocusMap survey_file(image::MapFile& file, const Geometry& geometry, const FocusSettings& settings,
                     const SurveyedMatte* matte) {
    const io::InputFile& input = file.input();
    // A map of modest size is looked at in any case, so that a refusal can name the whole need.
    constexpr double modest = 1 << 24;
    if (file.buffer_bytes() > modest)
        check_memory(input, file.buffer_bytes(), settings.blur.max_bytes);
    file.choose_channel();
    for (const std::string& warning : file.warnings()) warn(input.name() + ": " + warning);

    return conclude_survey(input, settings, [&] {
        const std::unique_ptr<image::Reader> reader = file.open();
        MapSurvey survey = begin_survey(
            settings.blur.given.describe(file.format(*reader), geometry, settings.is_matte),
            geometry.size, settings, matte);
        each_row(*reader, [&](ConstView row) { survey.add(row); });
        return survey;
    });
}

void focus_image(ImageJob& job, image::MapFile& values, image::MapFile* mask, const Kernel& kernel,
                 const FocusSettings& settings) {
    const Point size{job.layout().width, job.layout().height};
    (void)settings.blur.given.focus_at(size);  // A pixel outside it is no fault of the map's.

    std::optional<SurveyedMatte> matte;
    if (mask != nullptr) {
        matte.emplace(survey_file(*mask, {size}, settings.for_matte(), nullptr),
                      [&](MapSurvey& survey) {
                          each_row(*mask->open(), [&](ConstView row) { survey.add_matte(row); });
                      });
    }
    FocusMap map = survey_file(values, {size}, settings, matte ? &*matte : nullptr);

    // The blur of an OpenEXR element goes on past its data window.
    if (job.reader().storage().cropped && !settings.blur.given.has("border")) {
        const Rect part = job.grow(blaming(values.input(), [&] {
            return reach_of(kernel, job.layout(), map, settings.blur.options);
        }));
        values.follow_growth(job.reader().info(), part);
        if (mask != nullptr) mask->follow_growth(job.reader().info(), part);
        if (map.lens) map.lens->sensor_width *= 1.0 * job.layout().width / size.x;
    }

    const std::unique_ptr<image::Reader> map_rows = values.open();
    const std::unique_ptr<image::Reader> matte_rows = mask != nullptr ? mask->open() : nullptr;
    std::vector<image::Reader*> readers{map_rows.get()};
    map.width = map_rows->info().width;
    map.height = map_rows->info().height;
    if (map.matte) {
        readers.push_back(matte_rows.get());
        map.matte->width = matte_rows->info().width;
        map.matte->height = matte_rows->info().height;
    }
    job.focus(readers, [&](const Options& options) {
        return blaming(values.input(),
                       [&] { return FocusPlan(kernel, job.layout(), map, options); });
    });
}

void focus_file(const Target& target, const MapPaths& paths, const Kernel& kernel,
                const FocusSettings& settings) {
    const auto is_input = [&](const std::string& path) {
        std::error_code error;
        return std::filesystem::equivalent(io::path_of(target.input), io::path_of(path), error);
    };
    image::ReadOptions reading;
    if (is_input(paths.map)) reading = settings.map.read_options();
    reading.beside_map = is_input(paths.map) || is_input(paths.matte);
    ImageJob job(target, settings.blur, reading);
    const image::Info& photo = job.reader().info();
    const int turn = job.reader().storage().orientation;

    std::optional<io::InputFile> mask_input;
    std::optional<image::MapFile> mask;
    if (!paths.matte.empty())
        mask.emplace(mask_input.emplace(paths.matte), settings.for_matte().map, photo, turn);
    io::InputFile input(paths.map);
    image::MapFile values(input, settings.map, photo, turn);
    focus_image(job, values, mask ? &*mask : nullptr, kernel, settings);
}

}  // namespace phasorblur::cli
