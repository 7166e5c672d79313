// Streams a uniform blur, and plans again for a new radius without leaving its memory.
#pragma once

#include <optional>

#include "run/blur_plan.hpp"
#include "run/image_strips.hpp"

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

    [[nodiscard]] double radius() const override { return radius_; }
    [[nodiscard]] int delay_rows() const override { return image_plan().reach().delay_rows; }
    void set_radius(double radius) override;

private:
    [[nodiscard]] const ImagePlan& image_plan() const {
        return own_plan_ ? *own_plan_ : plan_->image_plan;
    }
    /// Plans in the memory that the strips use, and keeps the result if it is within the plan's
    /// bounds.
    bool adopt(double radius, MemorySaving saving);

    const BlurPlan* plan_;
    std::byte* memory_;  // the tables, and after them the strips
    Heap tables_;
    double radius_;
    std::optional<ImagePlan> own_plan_;  // once the radius has changed
    std::optional<ImageStrips> strips_;
};

}  // namespace phasorblur::detail
