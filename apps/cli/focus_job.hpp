#pragma once

#include <functional>
#include <optional>
#include <string>

#include "cli/settings.hpp"
#include "cli/targets.hpp"
#include "image/map_file.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::cli {

struct FocusSettings {
    /// A map that is yet to be surveyed. `own_scale` is its file's, or empty. `made_floats` is as
    /// in image::Storage.
    [[nodiscard]] FocusMap describe(Point size, Sample sample, MapRange own_scale,
                                    bool made_floats = false) const;
    /// Throws io::UsageError if the pixel to focus at is outside the image.
    void check_pixel(Point image_size) const;

    BlurSettings blur;
    image::MapChoices map;
    MapRange range;  ///< Empty to find it.
    bool inverted = false;
    double focus = 0;
    std::optional<Point> focus_at;  ///< A pixel of the image, whose value replaces `focus`.
    std::optional<Lens> lens;
    std::optional<double> map_unit;  ///< Without it, integer depths are millimetres.
};

/// What the library objects to in call() is the map's values, which is bad data and not bad usage.
template <typename Call>
auto blaming(const io::InputFile& map_file, const Call& call) try {
    return call();
} catch (const Error& error) {
    if (error.code() != Error::Code::invalid_argument) throw;
    map_file.fail(error.what());
}

/// Each gives the map to plan for, and warns of any doubts about it.
FocusMap conclude_survey(const io::InputFile& input, const FocusSettings& settings,
                         const std::function<MapSurvey()>& make_survey);
FocusMap survey_file(image::MapFile& file, const io::InputFile& input, Point image_size,
                     const FocusSettings& settings);

/// Renders one file into another, with warnings and progress on standard error. The map is read
/// more than once, so that it is never held whole.
void focus_file(const Target& target, const std::string& map_path, const Kernel& kernel,
                const FocusSettings& settings);

}  // namespace phasorblur::cli
