#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "cli/image_job.hpp"
#include "cli/settings.hpp"
#include "cli/targets.hpp"
#include "image/map_file.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::cli {

/// Files, or folders of them. The matte's is empty if there is none.
struct MapPaths {
    std::string map;
    std::string matte;
};

struct FocusSettings {
    /// Those by which a matte is read: as a mask, with none of the options that describe the map.
    [[nodiscard]] FocusSettings for_matte() const;
    /// Whether the focus is found in the map: at a pixel, or else on the subject of a matte.
    [[nodiscard]] bool finds_focus() const;

    BlurSettings blur;
    image::MapChoices map;
    bool is_matte = false;
};

/// What the library objects to in call() is the map's values, which is bad data and not bad usage.
template <typename Call>
auto blaming(const io::InputFile& map_file, const Call& call) try {
    return call();
} catch (const Error& error) {
    if (error.code() != Error::Code::invalid_argument) throw;
    map_file.fail(error.what());
}

/// A mask that has been surveyed, in its role beside a depth map.
struct SurveyedMatte {
    SurveyedMatte(const FocusMap& mask, std::function<void(MapSurvey&)> show)
        : matte{mask.width, mask.height, mask.sample, mask.scale, mask.inverted},
          show_to(std::move(show)) {}

    Matte matte;
    std::function<void(MapSurvey&)> show_to;  ///< Calls add_matte() with all its rows.
};

/// Gives the map to plan for, and warns of any sign that it is misread.
FocusMap conclude_survey(const io::InputFile& input, const FocusSettings& settings,
                         const std::function<MapSurvey()>& make_survey);
/// One that is yet to see the map. `matte` may be null.
MapSurvey begin_survey(FocusMap map, Point image_size, const FocusSettings& settings,
                       const SurveyedMatte* matte);

/// One that has seen all of a file's map. It warns of nothing.
MapSurvey survey_rows(image::MapFile& file, const Geometry& geometry, const FocusSettings& settings,
                      const SurveyedMatte* matte);

/// What an image takes from the clip of which it is a frame.
struct FrameContext {
    /// All the frames' range and scale, and the first one's focus. Null for an image by itself.
    const FocusMap* shot = nullptr;
    std::function<double(double)> pull_focus = {};
};

/// Renders the job's page, with warnings and progress on standard error. The map is read more than
/// once, so that it is never held whole. `mask` is its matte, or null.
void focus_image(ImageJob& job, image::MapFile& values, image::MapFile* mask, const Kernel& kernel,
                 const FocusSettings& settings, const FrameContext& context = {});

}  // namespace phasorblur::cli
