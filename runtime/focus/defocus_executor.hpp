// Streams depth of field.
#pragma once

#include <atomic>
#include <optional>

#include "focus/code_ring.hpp"
#include "focus/defocus_plan.hpp"
#include "focus/history.hpp"

namespace phasorblur::detail {

/// At each tick of the graph's clock it takes the rows that are due from its inputs, runs every
/// stage in turn, and gives the rows of the result that this has made.
class DefocusExecutor final : public Executor {
public:
    DefocusExecutor(Arena& arena, const DefocusPlan& plan);

    void start() override;

    [[nodiscard]] Index rows_taken(Input input) const override;
    [[nodiscard]] int rows_wanted(Input input) const override;
    void push(Input input, ConstView rows, int count, Workers& workers) override;

    [[nodiscard]] int rows_ready() const override { return static_cast<int>(made_ - pulled_); }
    void pull(View rows, int count, Workers& workers) override;
    [[nodiscard]] bool done() const override { return pulled_ == plan_->layout.height; }
    [[nodiscard]] Report report() const override { return {non_finite_samples_}; }

    [[nodiscard]] const DefocusPlan& plan() const { return *plan_; }
    /// For a map of the plan's kind, size and sample. Even if it throws, start() must follow.
    void refocus(Setting setting);
    [[nodiscard]] double largest_radius() const { return setting_.optics.largest_radius(); }
    [[nodiscard]] int delay_rows() const { return plan_->delay_rows(*graph_); }

private:
    /// The memory whose layout follows the graph.
    struct Work {
        Work(Arena& arena, const DefocusPlan& plan, const Graph& graph);

        Span<TiledRing> rings;    ///< By stage.
        Span<Scratch> scratches;  ///< By worker.
        std::optional<CodeRing> codes;
    };

    [[nodiscard]] Index rows_due(StageId id) const { return graph_->rows_due(id, time_).end; }
    [[nodiscard]] bool inputs_suffice() const;
    /// Goes on until it needs rows, or has some to give.
    void advance(Workers& workers);
    void run_stages(Workers& workers);
    /// These start at the next row to be taken, or given.
    void take_image(ConstView rows, int count, Workers& workers);
    void encode(View rows, int count, Workers& workers);

    const DefocusPlan* plan_;
    Setting setting_;
    const Graph* graph_;
    Span<MapSource> maps_;
    FloatRow chroma_sums_;
    History history_;
    Heap stack_heap_;
    std::optional<LayerStack> own_stack_;  // once it has refocused
    std::byte* work_block_ = nullptr;      // if the graph can change
    std::optional<Work> work_;

    Index time_ = 0;
    bool stages_ran_ = false;  // at this time
    // Counts of rows.
    Index decoded_ = 0;
    Index made_ = 0;
    Index pulled_ = 0;
    std::atomic<std::int64_t> non_finite_samples_{0};
};

}  // namespace phasorblur::detail
