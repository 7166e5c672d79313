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

/// A mask that has been surveyed, in its role beside a map of depths.
struct SurveyedMatte {
    SurveyedMatte(const FocusMap& mask, std::function<void(MapSurvey&)> show)
        : matte{mask.width, mask.height, mask.sample, mask.scale, mask.inverted},
          show_to(std::move(show)) {}

    Matte matte;
    std::function<void(MapSurvey&)> show_to;  ///< Calls add_matte() with all its rows.
};

/// Each gives the map to plan for, and warns of any doubts about it.
FocusMap conclude_survey(const io::InputFile& input, const FocusSettings& settings,
                         const std::function<MapSurvey()>& make_survey);
FocusMap survey_file(image::MapFile& file, const Geometry& geometry, const FocusSettings& settings,
                     const SurveyedMatte* matte);
/// One that is yet to see the map. `matte` may be null.
MapSurvey begin_survey(FocusMap map, Point image_size, const FocusSettings& settings,
                       const SurveyedMatte* matte);

/// Renders an image, with warnings and progress on standard error. The map is read more than once,
/// so that it is never held whole. `mask` is its matte, or null.
void focus_image(ImageJob& job, image::MapFile& values, image::MapFile* mask, const Kernel& kernel,
                 const FocusSettings& settings);
/// The same from one file into another.
void focus_file(const Target& target, const MapPaths& paths, const Kernel& kernel,
                const FocusSettings& settings);

}  // namespace phasorblur::cli
