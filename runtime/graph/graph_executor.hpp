// Streams a graph whose only input is the image, as in a live blur. Depth of field derives from it.
#pragma once

#include <atomic>
#include <optional>

#include "graph/code_ring.hpp"
#include "graph/graph_plan.hpp"
#include "graph/job.hpp"

namespace phasorblur::detail {

/// At each tick of the graph's clock it takes the rows that are due from its inputs, runs every
/// stage in turn, and gives the rows of the result that this has made.
class GraphExecutor : public Executor {
public:
    GraphExecutor(Arena& arena, const GraphPlan& plan);

    void start() override;

    [[nodiscard]] Index rows_taken(Input input) const override;
    [[nodiscard]] int rows_wanted(Input input) const override;
    void push(Input input, ConstView rows, int count, Workers& workers) override;

    [[nodiscard]] int rows_ready() const override { return static_cast<int>(made_ - pulled_); }
    void pull(View rows, int count, Workers& workers) override;
    [[nodiscard]] bool done() const override { return pulled_ == plan_->layout.height; }
    [[nodiscard]] Report report() const override { return {non_finite_samples_}; }

    [[nodiscard]] double radius() const override { return radii_.farthest; }
    [[nodiscard]] int delay_rows() const override { return plan_->delay_in(*graph_); }
    void set_radius(double radius) override { set_radii(LayerStack::Radii::only(radius)); }

protected:
    /// If it throws, the plan's own radii are left. Either way, start() must follow.
    void set_radii(LayerStack::Radii radii);
    /// Advances the clock until more input is needed, or output is ready.
    void advance(Workers& workers);
    [[nodiscard]] Index rows_due(StageId id) const { return graph_->rows_due(id, time_).end; }
    [[nodiscard]] const TiledRing& ring_of(StageId id) const { return work_->rings[id]; }

    /// Makes the rows that are due from any source but the image.
    virtual void make_map_rows() {}
    [[nodiscard]] virtual const FocusState* focus_state() const { return nullptr; }

private:
    /// The memory whose layout depends on the graph.
    struct Work {
        Work(Arena& arena, const GraphPlan& plan, const Graph& graph);

        Span<TiledRing> rings;    ///< By stage.
        Span<Scratch> scratches;  ///< By worker.
        std::optional<CodeRing> codes;
    };

    [[nodiscard]] bool inputs_suffice() const;
    void run_stages(Workers& workers);
    /// These start at the next row of the input and of the output.
    void take_image(ConstView rows, int count, Workers& workers);
    void encode(View rows, int count, Workers& workers);

    const GraphPlan* plan_;
    LayerStack::Radii radii_;
    const LayerStack* stack_;
    const Graph* graph_;
    FloatRow chroma_sums_;
    Heap stack_heap_;
    std::optional<LayerStack> own_stack_;  // once the radii have changed
    std::byte* work_memory_ = nullptr;     // if the graph can change
    std::optional<Work> work_;

    Index time_ = 0;
    bool stages_ran_ = false;  // for the current time_
    // Counts of rows.
    Index decoded_ = 0;
    Index made_ = 0;
    Index pulled_ = 0;
    std::atomic<std::int64_t> non_finite_samples_{0};
};

}  // namespace phasorblur::detail
