// The image quality that depth of field gives up to fit a memory limit, after it has tried the
// smallest batch.
#pragma once

#include <array>
#include <optional>

namespace phasorblur::detail {

/// The optional stages, which a plan may drop to save memory.
struct Fidelity {
    bool unmixes = true;  ///< If not, the map alone sets alpha on outlines.
    bool fills = true;    ///< If not, holes take the colour of the layers around them.
    /// If set, the plan no longer keeps its tolerance. The layers of level 0 are buffered with
    /// 8-bit coverage, and the others are blurred on the coarsest level that they can be, up to
    /// this one. Fine levels have wide rings, but each coarser level adds delay, and so rows.
    std::optional<int> lean_level = {};
};
/// Unmixing takes the most memory at small radii, and filling at large ones.
inline constexpr std::array<Fidelity, 4> fidelities = {
    {{true, true}, {true, false}, {false, true}, {false, false}}};
inline constexpr int coarsest_lean_level = 6;

}  // namespace phasorblur::detail
