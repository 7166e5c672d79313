// What a stage is given to make one span of one band.
#pragma once

#include <array>

#include "graph/layer_stack.hpp"
#include "graph/tiled_ring.hpp"

namespace phasorblur::detail {

class CodeRing;
struct FocusState;
struct GraphPlan;

/// For each tile of a span.
using SpanMarks = std::array<Marks, most_span_columns / tile_columns>;

inline SpanMarks operator|(SpanMarks a, const SpanMarks& b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] |= b[i];
    return a;
}

/// Jobs of the same stage may run at once.
struct Job {
    [[nodiscard]] const Stage& stage() const { return graph[id]; }
    [[nodiscard]] const TiledRing& ring() const { return rings[id]; }
    /// Some columns of the output.
    [[nodiscard]] Region output(Range run) const { return ring().region(run, rows); }
    [[nodiscard]] Point size_of(Range run) const { return {run.size(), rows.size()}; }
    /// How many of those columns lie within the stage's width.
    [[nodiscard]] int inside(Range run) const { return run.within({0, ring().width()}).size(); }

    [[nodiscard]] Range tile(int index) const {
        const Index left = columns.begin + Index{index} * tile_columns;
        return {left, left + tile_columns};
    }

    /// Calls visit(run, kind) for each run of tiles on whose indices kind_of() agrees.
    template <typename KindOf, typename Visit>
    void each_run(const KindOf& kind_of, const Visit& visit) const {
        const int tiles = columns.size() / tile_columns;
        for (int first = 0, end = 0; first < tiles; first = end) {
            const auto kind = kind_of(first);
            for (++end; end < tiles && kind_of(end) == kind;) ++end;
            visit(Range{tile(first).begin, tile(end).begin}, kind);
        }
    }
    /// Calls visit(run) for each run of tiles with any of the `wanted` marks.
    template <typename Visit>
    void where(const SpanMarks& marks, Marks wanted, const Visit& visit) const {
        each_run([&](int i) { return (marks[i] & wanted) != 0; },
                 [&](Range run, bool marked) {
                     if (marked) visit(run);
                 });
    }
    /// The same, and empties the output's other tiles. visit() may refine the marks of its own.
    template <typename Visit>
    void make_where(const SpanMarks& marks, Marks wanted, const Visit& visit) const {
        each_run([&](int i) { return (marks[i] & wanted) != 0; },
                 [&](Range run, bool marked) {
                     if (!marked) return ring().clear(run, rows);
                     ring().mark(run, rows, any_mark);
                     visit(run);
                 });
    }

    /// The same, but calls visit(run, marks) for tiles whose marks are alike, and keeps those.
    template <typename Visit>
    void make_alike(const SpanMarks& marks, Marks wanted, const Visit& visit) const {
        each_run([&](int i) { return marks[i]; },
                 [&](Range run, Marks own) {
                     if ((own & wanted) == 0) return ring().clear(run, rows);
                     ring().mark(run, rows, own);
                     visit(run, own);
                 });
    }

    const GraphPlan& plan;
    const LayerStack::Radii& radii;  ///< These two are the stream's, which may not be the plan's.
    const LayerStack& stack;
    const PyramidPipelines& pyramid;
    const LivePipelines& live;
    const Graph& graph;
    const TiledRing* rings;   ///< By stage.
    const CodeRing* codes;    ///< If the plan has any.
    const FocusState* focus;  ///< Null in a live blur.
    StageId id;
    Range columns;  ///< A whole number of tiles.
    Range rows;
    Scratch scratch;
};

/// What a job may read of one of its inputs. One that the stage lacks has no marks.
class InputWindow {
public:
    InputWindow(const Job& job, int input);

    /// For each of the job's tiles, the marks of all that it reads.
    [[nodiscard]] SpanMarks marks() const { return marks(link_.reach); }
    /// The same with a shorter reach.
    [[nodiscard]] SpanMarks marks(Point reach) const;

    /// What it reads for this run of its columns, starting `reach` to the left and above. The input
    /// is on the job's level or the one below.
    [[nodiscard]] SlottedRows rows(Range run, Point reach = {}) const;
    /// Brings some planes of an input that is on the job's level, or on any above it, to that
    /// level.
    void enlarge(Range run, int first_plane, const Region& to, Scratch scratch) const;

private:
    [[nodiscard]] SlottedRows samples(Index column, Range rows) const;
    void enlarge(int level, Range columns, Range rows, Range planes, const Region& to,
                 Scratch scratch) const;

    static constexpr int most_rows = 2 * (most_band_rows + farthest_layer_tap);

    const Job& job_;
    Link link_;
    const TiledRing* ring_ = nullptr;
    Range rows_;
    std::array<Slot, most_rows> slots_;
};

}  // namespace phasorblur::detail
