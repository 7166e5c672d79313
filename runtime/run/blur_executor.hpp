// Streams a uniform blur, and plans again for a new radius without leaving its memory.
#pragma once

#include <optional>

#include "run/blur_plan.hpp"
#include "run/frame_strips.hpp"

namespace phasorblur::detail {

class BlurExecutor final : public Executor {
public:
    BlurExecutor(Arena& arena, const BlurPlan& plan);

    void start() override;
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
    [[nodiscard]] const FramePlan& frame() const { return own_frame_ ? *own_frame_ : plan_->frame; }
    [[nodiscard]] double radius() const { return radius_; }
    /// Any that the plan's bounds cover. Even if it throws, start() must follow.
    void set_radius(double radius);

private:
    bool adopt(double radius, Thrift thrift);

    const BlurPlan* plan_;
    Heap tables_;
    std::byte* work_;
    double radius_;
    std::optional<FramePlan> own_frame_;  // once the radius has changed
    std::optional<FrameStrips> strips_;
};

}  // namespace phasorblur::detail
