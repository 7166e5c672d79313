// Streams depth of field.
#pragma once

#include "focus/focus_state.hpp"
#include "graph/graph_executor.hpp"

namespace phasorblur::detail {

/// Adds the maps to a graph's inputs, and keeps their history.
class DefocusExecutor final : public GraphExecutor {
public:
    DefocusExecutor(Arena& arena, const DefocusPlan& plan);

    void start() override;

    [[nodiscard]] Index rows_taken(Input input) const override;
    [[nodiscard]] int rows_wanted(Input input) const override;
    void push(Input input, ConstView rows, int count, Workers& workers) override;
    void pull(View rows, int count, Workers& workers) override;

    [[nodiscard]] double radius() const override { return state_.setting.optics.largest_radius(); }
    void set_radius(double radius) override;

    [[nodiscard]] const DefocusPlan& plan() const { return state_.plan; }
    /// For a map of the plan's kind, size and sample. If it throws, the plan's own setting is left.
    /// Either way, start() must follow.
    void refocus(const Setting& setting);

private:
    void make_map_rows() override;
    [[nodiscard]] const FocusState* focus_state() const override { return &state_; }

    FocusState state_;
    Span<MapSource> maps_;
};

}  // namespace phasorblur::detail
