// Which options go together, and what else the files of Settings share.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/option_table.hpp"
#include "phasorblur/settings.hpp"

namespace phasorblur::detail {

/// In the order of option_specs().
std::size_t option_count();
const OptionRow& option_at(std::size_t index);

/// From "a|b" to its names.
std::vector<std::string_view> split_names(std::string_view names);

/// An option's name, as a message has it.
inline std::string quoted(std::string_view name) {
    return '`' + std::string(name) + '`';
}

/// The maps that a job has.
struct GivenMaps {
    std::optional<MapKind> map;
    bool has_matte = false;

    /// Whether they give distances, and so can be focused on.
    [[nodiscard]] bool has_distances() const {
        return map == MapKind::disparity || map == MapKind::depth;
    }
};

struct SettingsRules {
    using Value = Settings::Value;

    /// Throws Error if the option cannot take it.
    static Value parse(const OptionSpec& option, std::string_view text);
    static Value initial(const OptionSpec& option);

    /// A copy without the options that do not apply, and with `focus-at` moved into the image.
    static Settings resolved(Settings settings, GivenMaps maps, Point image_size);
    /// Whether they differ only in options that a stream can follow.
    static bool share_a_plan(const Settings& a, const Settings& b);
    /// Throws Error if an option lacks what it needs, or is given beside its replacement. An option
    /// that has its default value does neither. With a `group`, only those options count.
    static void check_conflicts(const Settings& settings, GivenMaps maps,
                                std::string_view group = {});
};

}  // namespace phasorblur::detail
