// Streams a uniform blur, and plans again for a new radius without leaving its memory.
#pragma once

#include <optional>

#include "run/blur_plan.hpp"
#include "run/frame_strips.hpp"

namespace phasorblur::detail {

class BlurExecutor final : public UniformExecutor {
public:
    BlurExecutor(Arena& arena, const BlurPlan& plan) : plan_(&plan), present_(arena, plan) {}

    void start() override {
        Arena arena = present_.work();
        strips_.emplace(arena, present_.frame()).start();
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

    [[nodiscard]] const BlurPlan& plan() const override { return *plan_; }
    [[nodiscard]] double radius() const override { return present_.radius(); }
    [[nodiscard]] int delay_rows() const override { return present_.frame().reach().delay_rows; }
    void set_radius(double radius) override { present_.set_radius(radius); }

private:
    const BlurPlan* plan_;
    AnyRadius<BlurPlan> present_;
    std::optional<FrameStrips> strips_;
};

}  // namespace phasorblur::detail
