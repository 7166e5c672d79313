#include "api/filter/settings_rules.hpp"

#include <algorithm>
#include <array>

#include "base/checks.hpp"

namespace phasorblur {
namespace detail {
namespace {

/// In the order of MapKind's values.
constexpr std::array<std::string_view, 4> map_names = {"coc", "disparity", "depth", "mask"};

/// The first of these options and kinds of map that the job has, or an empty name.
std::string_view first_present(const char* names, const Settings& settings, GivenMaps maps) {
    for (const std::string_view name : split_names(names)) {
        const std::size_t kind =
            std::find(map_names.begin(), map_names.end(), name) - map_names.begin();
        const bool present = kind == map_names.size() ? settings.has(name)
                                                      : maps.map == static_cast<MapKind>(kind) ||
                                                            (name == "mask" && maps.has_matte);
        if (present) return name;
    }
    return {};
}

bool lacks_its_need(const OptionRow& option, const Settings& settings, GivenMaps maps) {
    return *option.needs_one_of != 0 && first_present(option.needs_one_of, settings, maps).empty();
}

bool same_value(const SettingsRules::Value& a, const SettingsRules::Value& b) {
    return a.numbers == b.numbers && a.object == b.object && a.text == b.text;
}

bool has_radius(const Settings& settings) {
    return settings.has("radius") || settings.has("radius-percent");
}

[[noreturn]] void refuse_options(const std::string& message) {
    throw Error(Error::Code::invalid_options, message);
}

/// What a depth of field must have, and the values that a map of depths rules out.
void check_focus_options(const Settings& settings, GivenMaps maps) {
    const std::string map = quoted(map_names[static_cast<int>(*maps.map)]);
    if (maps.map == MapKind::mask && !has_radius(settings)) refuse_options(map + " needs `radius`");
    if (!maps.has_distances()) return;
    if (!settings.has("focus") && !settings.has("focus-at") && !maps.has_matte)
        refuse_options(map + " needs either `focus` or `focus-at`");
    if (!has_radius(settings) && !settings.has("focal-length"))
        refuse_options(map + " needs either `radius`, or `focal-length` and `f-number`");
    if (maps.map != MapKind::depth) return;
    if (settings.has("map-range") && settings.number("map-range") <= 0)
        refuse("`map-range` holds depths, so it must start above 0");
    if (settings.has("focus") && settings.number("focus") <= 0 &&
        settings.number("invert-map") == 0)
        refuse("`focus` is a depth, so it must be more than 0");
}

}  // namespace

Settings SettingsRules::resolved(Settings settings, GivenMaps maps, Point image_size) {
    // An option that lacks its own need replaces no other, so those go first.
    for (std::size_t i = 0; i < option_count(); ++i) {
        if (lacks_its_need(option_at(i), settings, maps)) settings.values_[i] = {};
    }
    for (std::size_t i = 0; i < option_count(); ++i) {
        const OptionRow& option = option_at(i);
        Value& value = settings.values_[i];
        const bool applies = maps.map ? option.for_focus : option.for_blur;
        if (!applies || !first_present(option.replaced_by, settings, maps).empty()) value = {};
        if (option.type == OptionSpec::Type::pixel) {
            value.numbers = {std::clamp(value.numbers[0], 0.0, image_size.x - 1.0),
                             std::clamp(value.numbers[1], 0.0, image_size.y - 1.0)};
        }
    }
    if (settings.has("psf")) {
        settings.unset("radius");
        settings.unset("radius-percent");
        settings.unset("aspect");
    }
    return settings;
}

bool SettingsRules::share_a_plan(const Settings& a, const Settings& b) {
    for (std::size_t i = 0; i < option_count(); ++i) {
        const OptionRow& option = option_at(i);
        const bool both_unset = !a.values_[i].given && !b.values_[i].given;
        if (option.keeps_plan || both_unset) continue;
        if (a.values_[i].given != b.values_[i].given || !same_value(a.values_[i], b.values_[i]))
            return false;
    }
    return true;
}

void SettingsRules::check_conflicts(const Settings& settings, GivenMaps maps,
                                    std::string_view group) {
    for (std::size_t i = 0; i < option_count(); ++i) {
        const OptionRow& option = option_at(i);
        const Value& value = settings.values_[i];
        if (!value.given || (!group.empty() && group != option.group)) continue;
        const bool is_default = option.type == OptionSpec::Type::flag
                                    ? value.numbers[0] == 0
                                    : *option.initial != 0 && same_value(value, initial(option));
        if (is_default) continue;
        if (lacks_its_need(option, settings, maps)) {
            std::string needed;
            for (const std::string_view name : split_names(option.needs_one_of))
                needed += (needed.empty() ? "" : " or ") + quoted(name);
            refuse_options(quoted(option.name) + " needs " + needed);
        }
        const std::string_view other = first_present(option.replaced_by, settings, maps);
        if (!other.empty())
            refuse_options(quoted(option.name) + " cannot go with " + quoted(other));
    }
}

}  // namespace detail

void Settings::check(std::optional<MapKind> map, bool has_matte) const {
    if (map) detail::check_range("the map's kind", static_cast<int>(*map), 0, 3);
    detail::SettingsRules::check_conflicts(*this, {map, has_matte});
    if (has("focal-length") && !has("f-number"))
        detail::refuse_options("`focal-length` needs `f-number`");
    if (map) return detail::check_focus_options(*this, {map, has_matte});
    if (!detail::has_radius(*this) && !has("psf"))
        detail::refuse_options("give `radius`, or `psf`");
}

void Settings::check_kernel() const {
    detail::SettingsRules::check_conflicts(*this, {}, "The kernel");
}

}  // namespace phasorblur
