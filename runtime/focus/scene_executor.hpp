// Streams depth of field with many depths.
#pragma once

#include "focus/compositor.hpp"
#include "focus/focus_executor.hpp"

namespace phasorblur::detail {

/// It goes down in strides: it takes all the rows that a stride needs, and then gives the stride.
/// Rows are rendered as they are pulled, straight into the caller's memory.
class SceneExecutor final : public FocusExecutor {
public:
    SceneExecutor(Arena& arena, const ScenePlan& plan);

    void start() override;

    [[nodiscard]] Index rows_taken(Input input) const override {
        return scene_.inputs.rows_taken(input);
    }
    [[nodiscard]] int rows_wanted(Input input) const override;
    void push(Input input, ConstView rows, int count, Workers& workers) override {
        scene_.inputs.push(input, rows, count, workers);
    }

    [[nodiscard]] int rows_ready() const override;
    void pull(View rows, int count, Workers& workers) override;
    [[nodiscard]] bool done() const override { return pulled_ == plan_->layout.height; }
    [[nodiscard]] Report report() const override { return {scene_.inputs.non_finite_samples()}; }

    [[nodiscard]] const MapPlan& plan() const override { return *plan_; }
    void refocus(const Optics& optics) override { optics_ = optics; }
    [[nodiscard]] int delay_rows() const override { return plan_->delay_rows(); }

private:
    [[nodiscard]] Index stride_end() const;

    const ScenePlan* plan_;
    Optics optics_;
    Scene scene_;
    Span<Scratch> scratches_;  // one for each worker
    Span<Compositor> compositors_;

    // Counts of rows.
    Index surveyed_ = 0;
    Index pulled_ = 0;
};

}  // namespace phasorblur::detail
