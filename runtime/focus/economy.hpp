// What depth of field gives up to fit a memory limit, once no smaller batch is left.
#pragma once

#include <array>
#include <optional>

namespace phasorblur::detail {

/// What a plan keeps of the picture.
struct Finish {
    bool unmixes = true;  ///< Otherwise the map alone splits the pixels on outlines.
    bool fills = true;    ///< Otherwise holes take the colour of the layers round them.
    /// If set, the tolerance is given up. The layers of level 0 wait with a coverage of 8 bits, and
    /// the others go to this level as soon as they can. Fine levels have wide rings, but each
    /// coarser one makes the wait longer.
    std::optional<int> lean_level = {};
};
/// Unmixing takes the most memory at small radii, and filling at large ones.
inline constexpr std::array<Finish, 4> finishes = {
    {{true, true}, {true, false}, {false, true}, {false, false}}};
inline constexpr int coarsest_lean_level = 6;

}  // namespace phasorblur::detail
