// What lets a stream take a new radius without leaving its memory.
#pragma once

#include <vector>

#include "run/reach.hpp"

namespace phasorblur::detail {

struct BlurPlan;

/// The memory, halo and delay that suffice at every radius up to Options::max_radius, or else at
/// the one radius.
///
/// Memory and delay rise and fall with the radius as the planner's choices change, so radii are
/// surveyed closely, and a margin is added to the most that any of them needs. Planning is
/// repeatable, so those radii are sure to fit. Any other that does not is planned more leanly, and
/// if that fails too the nearest surveyed radius is used.
struct Bounds {
    /// The plan's other members must be initialised.
    explicit Bounds(const BlurPlan& plan);

    [[nodiscard]] double nearest(double radius) const;

    std::vector<double> radii;  ///< Those surveyed, largest first. None if the radius is fixed.
    std::size_t bytes;          ///< For an image's plan, and after that its strips.
    /// The most of those that the plan may take. Planning has the rest.
    std::size_t table_bytes = 0;
    Reach reach;

private:
    /// Throws std::bad_alloc unless planning fits in `room`.
    void survey(const BlurPlan& plan, std::size_t room);
};

}  // namespace phasorblur::detail
