#include "api/filter/map_follower.hpp"

#include <tuple>

#include "api/filter/settings_rules.hpp"
#include "api/validation.hpp"
#include "pixels/curve.hpp"

namespace phasorblur::detail {
namespace {

bool same_range(MapRange a, MapRange b) {
    return a.least == b.least && a.greatest == b.greatest;
}

bool same_format(const MapFormat& a, const MapFormat& b) {
    const auto fields = [](const MapFormat& map) {
        const Format& format = map.layout.format;
        return std::tuple(map.kind, map.layout.width, map.layout.height, map.layout.channels,
                          format.sample, format.alpha, format.bits, format.shift, format.bgr,
                          format.yuv && !format.yuv->full_range, map.scale.least,
                          map.scale.greatest, map.lossy, map.palette, map.was_integer);
    };
    return fields(a) == fields(b);
}

bool same_lens(const Lens& a, const Lens& b) {
    return a.focal_length == b.focal_length && a.f_number == b.f_number &&
           a.sensor_width == b.sensor_width && a.map_unit == b.map_unit && a.model == b.model;
}

}  // namespace

bool same_shape(const FocusMap& a, const FocusMap& b) {
    const auto alike = [](const auto& one, const auto& other) {
        return one.sample == other.sample && one.width == other.width && one.height == other.height;
    };
    return a.kind == b.kind && alike(a, b) && a.matte.has_value() == b.matte.has_value() &&
           (!a.matte || alike(*a.matte, *b.matte));
}

bool same_meaning(const FocusMap& a, const FocusMap& b) {
    return same_shape(a, b) && same_range(a.range, b.range) && same_range(a.scale, b.scale) &&
           a.focus == b.focus && a.inverted == b.inverted && a.sharp_zone == b.sharp_zone &&
           same_lens(a.lens.value_or(Lens{}), b.lens.value_or(Lens{})) &&
           (!a.matte ||
            (same_range(a.matte->scale, b.matte->scale) && a.matte->inverted == b.matte->inverted));
}

void MapFollower::read_channel(const MapPicture& picture, const Settings& settings,
                               std::vector<std::string>& warnings) {
    const Layout& layout = picture.format.layout;
    const std::string name = is_matte_ ? "" : settings.text("map-channel");
    if (!channel_ || !same_format(format_, picture.format) || name != channel_name_) {
        channel_ = MapChannel(picture.format, name);
        format_ = picture.format;
        channel_name_ = name;
        seen_.reset();
        probed_.reset();
        focus_.reset();
    }
    check_view(is_matte_ ? "the matte" : "the map", picture.pixels, layout.width, layout.height);
    if (!channel_->settled()) {
        // Later frames of a video are watched only for a change, which a few rows are enough to
        // show.
        const int step = seen_ ? 8 : 1;
        for (int y = 0; y < layout.height; y += step)
            channel_->look(picture.pixels.crop({0, y, layout.width, 1}));
        if (std::string warning = channel_->choose(); !warning.empty())
            warnings.push_back(std::move(warning));
    }
    const bool is_depth =
        picture.format.kind == MapKind::depth && settings.number("invert-map") == 0;
    values_ = is_depth ? channel_->depths(picture.pixels) : channel_->values(picture.pixels);
}

bool MapFollower::may_drift() const {
    if (asked_.kind != MapKind::mask) return asked_.range.empty();
    // A mask's scale changes only while it may hold labels, which a value above 1 rules out.
    return asked_.scale.empty() && !is_float(asked_.sample) && seen_->range.greatest <= 1;
}

void MapFollower::take(const MapPicture& picture, const Settings& settings, const Geometry& image,
                       const MapFollower* matte, std::vector<std::string>& warnings) {
    read_channel(picture, settings, warnings);
    FocusMap asked = settings.describe(channel_->format(), image, is_matte_);
    if (matte != nullptr) {
        const FocusMap& mask = matte->map();
        asked.matte = Matte{mask.width, mask.height, mask.sample, mask.scale, mask.inverted};
    }
    if (!same_range(asked.range, asked_.range) || !same_range(asked.scale, asked_.scale) ||
        asked.inverted != asked_.inverted)
        seen_.reset();
    asked_ = asked;

    const std::optional<Point> pixel = is_matte_ ? std::nullopt : settings.focus_at(image.size);
    const bool on_subject = matte != nullptr && !pixel && !settings.has("focus") &&
                            GivenMaps{asked.kind}.has_distances();
    const bool probes = pixel && (!probed_ || probed_->x != pixel->x || probed_->y != pixel->y);
    if (!pixel) probed_.reset();

    std::string lack;
    if (!seen_ || may_drift() || probes || on_subject) {
        MapSurvey survey(asked, image.size, probes ? pixel : std::nullopt);
        survey.add(values_);
        if (on_subject) survey.add_matte(matte->values());
        std::optional<FocusMap> found;
        try {
            found = survey.map();
        } catch (const Error& error) {
            lack = error.what();  // It has only holes, so what earlier maps showed still holds.
        }
        if (found && !seen_) {
            for (std::string& warning : settings.warnings(survey, is_matte_))
                warnings.push_back(std::move(warning));
            seen_ = found;
        }
        if (found) seen_->follow(*found);
        if (found && (probes || on_subject)) {
            focus_ = found->focus;
            probed_ = pixel;
        }
    }

    map_ = asked;
    if (asked.kind == MapKind::mask) {
        map_.scale = seen_->scale;
        return;
    }
    if (asked.range.empty() && seen_) map_.range = seen_->range;
    const bool finds_focus = pixel || on_subject;
    if (map_.range.empty() || (finds_focus && !focus_))
        throw Error(Error::Code::invalid_state, lack);
    if (finds_focus) map_.focus = *focus_;
}

}  // namespace phasorblur::detail
