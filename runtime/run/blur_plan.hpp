// A uniform blur: its frame's plan, and the bounds within which a stream can plan for a new radius.
#pragma once

#include "run/any_radius.hpp"
#include "run/executor.hpp"
#include "run/frame_plan.hpp"

namespace phasorblur::detail {

struct BlurPlan : Executable {
    static constexpr int margin_divisor = 8;

    /// The arguments have been checked.
    BlurPlan(Kernel kernel, Layout layout, Options options, Thrift thrift);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;

    [[nodiscard]] FramePlan frame_at(double radius, Thrift thrift) const;
    static std::size_t work_bytes(const FramePlan& any_frame);

    Kernel kernel;
    Options options;  ///< With its threads settled.
    Thrift thrift;
    FramePlan frame;  ///< At the options' radius.
    Bounds bounds;
};

}  // namespace phasorblur::detail
