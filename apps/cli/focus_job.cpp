#include "cli/focus_job.hpp"

#include <cmath>
#include <vector>

#include "cli/terminal.hpp"
#include "io/errors.hpp"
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

FocusMap conclude_file(const image::MapFile& file, MapSurvey survey,
                       const FocusSettings& settings) {
    for (const std::string& warning : file.warnings()) warn(file.input().name() + ": " + warning);
    return conclude_survey(file.input(), settings, [&] { return std::move(survey); });
}

FocusMap survey_file(image::MapFile& file, const Geometry& geometry, const FocusSettings& settings,
                     const SurveyedMatte* matte) {
    return conclude_file(file, survey_rows(file, geometry, settings, matte), settings);
}

/// Whether a frame's own focus is far from the one that its shot holds.
bool has_strayed(double focus, const FocusMap& shot) {
    const auto nearness = [&](double value) {
        return shot.kind == MapKind::depth && !shot.inverted ? 1 / value : value;
    };
    return std::abs(nearness(focus) - nearness(shot.focus)) >
           0.1 * std::abs(nearness(shot.range.least) - nearness(shot.range.greatest));
}

/// As survey_file(), for a frame of this shot.
FocusMap survey_frame(image::MapFile& file, const Geometry& geometry, const FocusSettings& settings,
                      const SurveyedMatte* matte, const FocusMap& shot) {
    MapSurvey survey = survey_rows(file, geometry, settings, matte);
    FocusMap map;
    try {
        map = conclude_file(file, std::move(survey), settings);
    } catch (const io::FileError&) {
        // Nothing has entered the frame yet, or nothing is at the pixel to focus at.
        map = settings.blur.given.describe(file.format(*file.open()), geometry);
        if (matte != nullptr) map.matte = matte->matte;
        map.focus = settings.blur.given.has("focus-at") || !settings.finds_focus()
                        ? shot.focus
                        : shot.range.greatest;
    }
    map.range = shot.range;
    if (map.kind == MapKind::mask) map.scale = shot.scale;
    if (!settings.blur.given.has("focus-at")) return map;
    if (has_strayed(map.focus, shot)) {
        warn(
            "the images are taken for frames of a clip, so the focus stays where --focus-at finds "
            "it in the first; --sequence no gives each file its own");
    }
    map.focus = shot.focus;
    return map;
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

MapSurvey survey_rows(image::MapFile& file, const Geometry& geometry, const FocusSettings& settings,
                      const SurveyedMatte* matte) {
    // A map of modest size is looked at in any case, so that a refusal can name the whole need.
    constexpr double modest = 1 << 24;
    if (file.buffer_bytes() > modest)
        check_memory(file.input(), file.buffer_bytes(), settings.blur.max_bytes);
    file.choose_channel();
    return blaming(file.input(), [&] {
        const std::unique_ptr<image::Reader> reader = file.open();
        MapSurvey survey = begin_survey(
            settings.blur.given.describe(file.format(*reader), geometry, settings.is_matte),
            geometry.size, settings, matte);
        each_row(*reader, [&](ConstView row) { survey.add(row); });
        return survey;
    });
}

void focus_image(ImageJob& job, image::MapFile& values, image::MapFile* mask, const Kernel& kernel,
                 const FocusSettings& settings, const FrameContext& context) {
    const Geometry geometry = job.geometry();
    const Point size = geometry.size;
    (void)settings.blur.given.focus_at(size);  // A pixel outside it is no fault of the map's.

    std::optional<SurveyedMatte> matte;
    if (mask != nullptr) {
        matte.emplace(survey_file(*mask, geometry, settings.for_matte(), nullptr),
                      [&](MapSurvey& survey) {
                          each_row(*mask->open(), [&](ConstView row) { survey.add_matte(row); });
                      });
    }
    const SurveyedMatte* subject = matte ? &*matte : nullptr;
    FocusMap map = context.shot != nullptr
                       ? survey_frame(values, geometry, settings, subject, *context.shot)
                       : survey_file(values, geometry, settings, subject);
    if (context.pull_focus) map.focus = context.pull_focus(map.focus);

    // The blur of an OpenEXR element goes on past its data window.
    if (job.reader().storage().cropped && !settings.blur.given.has("border")) {
        const Rect part = job.grow(blaming(values.input(), [&] {
            return reach_of(kernel, job.layout(), map, job.shaped(settings.blur.options, kernel));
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
        return blaming(values.input(), [&] {
            return FocusPlan(kernel, job.layout(), map, job.shaped(options, kernel));
        });
    });
}

}  // namespace phasorblur::cli
