// What a stream keeps of the last image, to steady its maps.
#pragma once

#include <array>
#include <optional>

#include "focus/optics.hpp"
#include "graph/region.hpp"

namespace phasorblur::detail {

struct DefocusPlan;

/// Motion is looked for in cells of 8 x 8 pixels, whose means have little noise. No map is coarser.
inline constexpr int motion_level = 3;

struct History {
    /// For a stream that keeps nothing.
    History() = default;
    History(Arena& arena, const DefocusPlan& plan);

    void forget();
    /// Once an image is done with.
    void keep(const Optics& optics);

    /// radius now = gain · radius then + bias, for the same value in the map.
    struct Refocusing {
        float gain = 1;
        float bias = 0;
    };
    /// Nothing if there are no last radii, or if they were all alike and so say nothing of the map.
    [[nodiscard]] std::optional<Refocusing> refocusing(const Optics& optics) const;

    bool known = false;
    Region light{};
    Region maps{};  ///< A plane for the map, and one for any matte.
    std::array<float, optics_field::count> optics_fields{};
};

}  // namespace phasorblur::detail
