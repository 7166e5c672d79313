// Streams depth of field.
#pragma once

#include <atomic>

#include "focus/compositor.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

/// It goes down in strides: it takes all the rows that a stride needs, and then gives the stride.
/// Rows are rendered as they are pulled, straight into the caller's memory.
class FocusExecutor final : public Executor {
public:
    FocusExecutor(Arena& arena, const ScenePlan& plan);

    void start() override;

    [[nodiscard]] Index rows_taken(Input input) const override;
    [[nodiscard]] int rows_wanted(Input input) const override;
    void push(Input input, ConstView rows, int count, Workers& workers) override;

    [[nodiscard]] int rows_ready() const override;
    void pull(View rows, int count, Workers& workers) override;
    [[nodiscard]] bool done() const override { return pulled_ == plan_->layout.height; }
    [[nodiscard]] Report report() const override { return {non_finite_samples_}; }

private:
    [[nodiscard]] Index stride_end() const;

    const ScenePlan* plan_;
    Scene scene_;
    Span<Scratch> scratches_;  // one for each worker
    Span<Compositor> compositors_;

    // Counts of rows.
    Index pushed_ = 0;
    Index map_pushed_ = 0;
    Index enlarged_ = 0;
    Index surveyed_ = 0;
    Index pulled_ = 0;
    std::atomic<std::int64_t> non_finite_samples_{0};
};

}  // namespace phasorblur::detail
