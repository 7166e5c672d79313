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

/// What runs a BlurPlan, on the processor or on a GPU.
class UniformExecutor : public Executor {
public:
    [[nodiscard]] virtual const BlurPlan& plan() const = 0;
    [[nodiscard]] virtual double radius() const = 0;
    [[nodiscard]] virtual int delay_rows() const = 0;
    /// Any that the plan's bounds cover. Even if it throws, start() must follow.
    virtual void set_radius(double radius) = 0;
    /// As in Stream, for a plan that is on a GPU. start() must follow.
    virtual void run_on_device(const DeviceView& /*input*/, const DeviceView& /*output*/,
                               void* /*queue*/) {}
};

}  // namespace phasorblur::detail
