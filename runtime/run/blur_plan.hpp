// A uniform blur: its frame's plan, and the bounds within which a stream can plan for a new radius.
#pragma once

#include <vector>

#include "run/executor.hpp"
#include "run/frame_plan.hpp"

namespace phasorblur::detail {

/// What holds at every radius up to Options::max_radius, or else at the one radius.
///
/// Memory and delay rise and fall with the radius as the planner changes its mind, so radii are
/// surveyed closely, and a margin is added to the most that any of them needs. Planning is
/// repeatable, so those radii are sure to fit. Any other that does not is planned more leanly, and
/// if that fails too the nearest stands in.
struct Bounds {
    std::vector<double> radii;    ///< Those surveyed, largest first. None if the radius is fixed.
    std::size_t table_bytes = 0;  ///< For a frame's plan.
    std::size_t work_bytes = 0;   ///< For strips during a frame, and for planning between frames.
    Reach reach;

    [[nodiscard]] double nearest(double radius) const;
};

struct BlurPlan : Executable {
    /// The arguments have been checked.
    BlurPlan(Kernel kernel, Layout layout, Options options, Thrift thrift);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;

    [[nodiscard]] FramePlan frame_at(double radius, Thrift thrift) const;

    Kernel kernel;
    Options options;  ///< With its threads settled, since the processors on offer may change.
    Thrift thrift;
    FramePlan frame;  ///< At the options' radius.
    Bounds bounds;
};

}  // namespace phasorblur::detail
