// What a stream keeps of the last image, to steady its maps.
#pragma once

#include <array>
#include <optional>

#include "focus/optics.hpp"
#include "graph/region.hpp"

namespace phasorblur::detail {

struct DefocusPlan;

/// Motion is detected in cells of 8 x 8 pixels, whose means have little noise. No map's level is
/// coarser than this.
inline constexpr int motion_level = 3;

struct History {
    /// For a stream that keeps nothing.
    History() = default;
    History(Arena& arena, const DefocusPlan& plan);

    void forget();
    /// Call it when an image is complete.
    void keep(const Optics& optics);

    /// Converts the last image's radii to the current focus: radius = gain · last radius + bias.
    struct Refocusing {
        float gain = 1;
        float bias = 0;
    };
    /// Empty if there is no history, or if the last radii were all equal and so tell nothing of the
    /// map.
    [[nodiscard]] std::optional<Refocusing> refocusing(const Optics& optics) const;

    bool known = false;
    Region light{};
    Region maps{};  ///< A plane for the map, and one for any matte.
    std::array<float, optics_field::count> optics_fields{};
};

}  // namespace phasorblur::detail
