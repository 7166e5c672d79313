// Streams a uniform blur, and plans again for a new radius without leaving its memory.
#pragma once

#include <optional>

#include "run/blur_plan.hpp"
#include "run/frame_strips.hpp"

namespace phasorblur::detail {

class BlurExecutor final : public Executor {
public:
    BlurExecutor(Arena& arena, const BlurPlan& plan) : plan_(&plan), present_(arena, plan) {}

    void start() override {
        Arena arena = present_.work();
        strips_.emplace(arena, frame()).start();
    }
    void cut_short(Workers& workers) override { strips_->cut_short(workers); }

    [[nodiscard]] Index rows_taken(Input /*image*/) const override { return strips_->rows_taken(); }
    [[nodiscard]] int rows_wanted(Input /*image*/) const override { return strips_->rows_wanted(); }
    void push(Input /*image*/, ConstView rows, int count, Workers& workers) override {
        strips_->push(rows, count, workers);
    }

    [[nodiscard]] int rows_ready() const override { return strips_->rows_ready(); }
    void pull(View rows, int count, Workers& workers) override {
        strips_->pull(rows, count, workers);
    }
    [[nodiscard]] bool done() const override { return strips_->done(); }
    [[nodiscard]] Report report() const override { return {strips_->non_finite_samples()}; }

    [[nodiscard]] const BlurPlan& plan() const { return *plan_; }
    [[nodiscard]] const FramePlan& frame() const { return present_.frame(); }
    [[nodiscard]] double radius() const { return present_.radius(); }
    /// Any that the plan's bounds cover. Even if it throws, start() must follow.
    void set_radius(double radius) { present_.set_radius(radius); }

private:
    const BlurPlan* plan_;
    AnyRadius<BlurPlan> present_;
    std::optional<FrameStrips> strips_;
};

}  // namespace phasorblur::detail
