// A uniform blur: its frame's plan, and the bounds within which a stream can plan for a new radius.
#pragma once

#include "run/bounds.hpp"
#include "run/executor.hpp"
#include "run/frame_plan.hpp"

namespace phasorblur::detail {

struct BlurPlan final : Executable {
    /// The arguments have been checked.
    BlurPlan(Kernel kernel, Layout layout, Options options, Thrift thrift);

    Executor* lay_out(Arena& arena) const override;
    [[nodiscard]] int workers() const override;
    [[nodiscard]] Point halo() const override { return bounds.reach.halo; }
    [[nodiscard]] int delay_rows() const override { return bounds.reach.delay_rows; }
    [[nodiscard]] double expected_error() const override { return frame.error(); }
    [[nodiscard]] const char* isa() const override { return frame.planes[0].blur.pipelines->isa; }

    [[nodiscard]] FramePlan frame_at(double radius, Thrift thrift) const;

    Kernel kernel;
    Thrift thrift;
    FramePlan frame;  ///< At the options' radius.
    Bounds bounds;
};

}  // namespace phasorblur::detail
