// Streams a portrait, and plans again for a new radius without leaving its memory.
#pragma once

#include <optional>

#include "focus/focus_executor.hpp"
#include "focus/portrait.hpp"

namespace phasorblur::detail {

class PortraitExecutor final : public FocusExecutor {
public:
    PortraitExecutor(Arena& arena, const PortraitPlan& plan)
        : plan_(&plan), optics_(plan.optics), present_(arena, plan) {}

    void start() override {
        Arena arena = present_.work();
        portrait_.emplace(arena, *plan_, present_.frame(), optics_).start();
    }

    [[nodiscard]] Index rows_taken(Input input) const override {
        return portrait_->inputs().rows_taken(input);
    }
    [[nodiscard]] int rows_wanted(Input input) const override {
        return portrait_->rows_wanted(input);
    }
    void push(Input input, ConstView rows, int count, Workers& workers) override {
        portrait_->push(input, rows, count, workers);
    }

    [[nodiscard]] int rows_ready() const override { return portrait_->rows_ready(); }
    void pull(View rows, int count, Workers& workers) override {
        portrait_->pull(rows, count, workers);
    }
    [[nodiscard]] bool done() const override { return portrait_->done(); }
    [[nodiscard]] Report report() const override {
        return {portrait_->inputs().non_finite_samples()};
    }

    [[nodiscard]] const MapPlan& plan() const override { return *plan_; }
    void refocus(const Optics& optics) override {
        present_.set_radius(optics.farthest);
        optics_ = optics;
    }
    [[nodiscard]] int delay_rows() const override {
        return std::min(present_.frame().reach().delay_rows, plan_->layout.height);
    }

private:
    const PortraitPlan* plan_;
    Optics optics_;
    AnyRadius<PortraitPlan> present_;
    std::optional<Portrait> portrait_;
};

}  // namespace phasorblur::detail
