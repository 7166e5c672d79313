// What a stage is given to make one span of one band.
#pragma once

#include <array>

#include "graph/layer_stack.hpp"
#include "graph/tiled_ring.hpp"
#include "pixels/effects.hpp"

namespace phasorblur::detail {

class CodeRing;
struct FocusState;
struct GraphPlan;

/// The flags of each tile of a span.
using SpanFlags = std::array<TileFlags, most_span_columns / tile_columns>;

inline SpanFlags operator|(SpanFlags a, const SpanFlags& b) {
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

    /// Calls visit(run, kind) for each run of adjacent tiles with the same kind_of(tile's index).
    template <typename KindOf, typename Visit>
    void each_run(const KindOf& kind_of, const Visit& visit) const {
        const int tiles = columns.size() / tile_columns;
        for (int first = 0, end = 0; first < tiles; first = end) {
            const auto kind = kind_of(first);
            for (++end; end < tiles && kind_of(end) == kind;) ++end;
            visit(Range{tile(first).begin, tile(end).begin}, kind);
        }
    }
    /// Calls visit(run) for each run of tiles with any of the `wanted` flags.
    template <typename Visit>
    void where(const SpanFlags& flags, TileFlags wanted, const Visit& visit) const {
        each_run([&](int i) { return (flags[i] & wanted) != 0; },
                 [&](Range run, bool flagged) {
                     if (flagged) visit(run);
                 });
    }
    /// The same, and clears the output's other tiles. Visited tiles get every flag, which visit()
    /// may then narrow.
    template <typename Visit>
    void make_where(const SpanFlags& flags, TileFlags wanted, const Visit& visit) const {
        each_run([&](int i) { return (flags[i] & wanted) != 0; },
                 [&](Range run, bool flagged) {
                     if (!flagged) return ring().clear(run, rows);
                     ring().set_flags(run, rows, any_flag);
                     visit(run);
                 });
    }

    /// The same, but calls visit(run, flags) for each run with equal flags, which the output
    /// inherits.
    template <typename Visit>
    void make_alike(const SpanFlags& flags, TileFlags wanted, const Visit& visit) const {
        each_run([&](int i) { return flags[i]; },
                 [&](Range run, TileFlags run_flags) {
                     if ((run_flags & wanted) == 0) return ring().clear(run, rows);
                     ring().set_flags(run, rows, run_flags);
                     visit(run, run_flags);
                 });
    }

    /// Blurs a run of columns by a layer's taps, as FoldedTaps::convolve() does. With none it
    /// copies.
    void blur(const Layer& layer, const SlottedRows& input, Range run, const Region& to,
              bool adds = false) const;

    const GraphPlan& plan;
    const LayerStack::Radii& radii;  ///< These two are the stream's, which may not be the plan's.
    const LayerStack& stack;
    const PyramidPipelines& pyramid;
    const LivePipelines& live;
    const Graph& graph;
    const TiledRing* rings;  ///< By stage.
    const CodeRing* codes;   ///< If the plan has any.
    const Effects& effects;
    const FocusState* focus;  ///< Null in a live blur.
    StageId id;
    Range columns;  ///< A whole number of tiles.
    Range rows;
    Scratch scratch;
};

/// What a job may read of one of its inputs. If the stage lacks that input, no tile has any flag.
class InputWindow {
public:
    InputWindow(const Job& job, int input);

    [[nodiscard]] int planes() const { return job_.graph[link_.from].planes; }

    /// For each of the job's tiles, the union of the flags of the tiles that it reads.
    [[nodiscard]] SpanFlags flags() const { return flags(link_.reach); }
    /// The same with a shorter reach.
    [[nodiscard]] SpanFlags flags(Point reach) const;

    /// The input's rows for this run of the job's columns, starting `reach` to the left and above.
    /// The input must be on the job's level or the next finer one.
    [[nodiscard]] SlottedRows rows(Range run, Point reach = {}) const;
    /// Upsamples some of the input's planes to the job's level, or copies them if they are on it.
    void upsample(Range run, int first_plane, const Region& to, Scratch scratch) const;

private:
    [[nodiscard]] SlottedRows samples(Index column, Range rows) const;
    void upsample(int level, Range columns, Range rows, Range planes, const Region& to,
                  Scratch scratch) const;

    static constexpr int most_rows = 2 * (most_band_rows + farthest_layer_tap);

    const Job& job_;
    Link link_;
    const TiledRing* ring_ = nullptr;
    Range rows_;
    std::array<Slot, most_rows> slots_;
};

}  // namespace phasorblur::detail
