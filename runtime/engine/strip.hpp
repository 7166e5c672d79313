// The engine: the chain of stages for a range of columns, from rows of floats to rows of floats.
//
//   source rows ▶ [decimator] ▶ passes ▶ [interpolator]
//
// Strips share nothing that changes, so threads need no locks.
#pragma once

#include <algorithm>
#include <optional>

#include "engine/decimator.hpp"
#include "engine/interpolator.hpp"
#include "engine/margins.hpp"
#include "engine/source_rows.hpp"
#include "engine/strip_plan.hpp"

namespace phasorblur::detail {

/// How many rows it wants and has ready depends only on the rows so far, not on its columns. Its
/// caller flushes denormals.
class Strip {
public:
    /// Only lays out memory. Nothing is touched until start().
    Strip(Arena& arena, const StripPlan& plan, Range columns);

    [[nodiscard]] Range columns() const { return columns_; }
    /// The columns that it reads. Only where the plane wraps do they lie outside it.
    [[nodiscard]] Range input_columns() const { return margins_.decoded(); }
    /// The rows of the result that it is making.
    [[nodiscard]] Range rows() const { return rows_; }

    void start(Range rows);
    /// The plane ends at the rows taken so far, of which there is at least one.
    void cut_short();

    /// The row of the plane that take_row() expects.
    [[nodiscard]] Index next_input() const { return source_.received(); }
    [[nodiscard]] int rows_wanted() const { return source_.room(); }
    /// Takes the next row from fill(columns, row), which is called twice where the plane wraps
    /// round. It may write finite floats up to the end of a granule.
    template <typename Fill>
    void take_row(const Fill& fill);

    /// Does all the work that the rows taken and given so far allow. It clears the upcoming rows
    /// that it prefetches.
    void advance(Upcoming& upcoming);

    [[nodiscard]] Range ready() const;
    /// Gives the first `count` rows that are ready to use(i, row). That may overwrite the row, up
    /// to the end of a granule. `destination` may be empty: it is only prefetched.
    template <typename Use>
    void give_rows(int count, ConstView destination, const Use& use);
    /// Whether store_rows() can take the place of give_rows(), which saves the rows a trip through
    /// the cache.
    [[nodiscard]] bool can_store() const { return interpolator_ && columns_.size() >= granule; }
    /// Writes the first `count` rows that are ready to `destination`, which `to` describes.
    void store_rows(int count, ConstView destination, FloatRows to);
    [[nodiscard]] bool done() const { return ready().begin == rows_.end; }

private:
    bool feed_passes(Upcoming& upcoming);

    const StripPlan* plan_;
    Range columns_;
    Range pass_columns_;  // at the rate of the passes
    Margins margins_;
    SourceRows source_;
    std::optional<Decimator> decimator_;
    PassStage* passes_;
    std::optional<Interpolator> interpolator_;
    Range rows_;
};

template <typename Fill>
void Strip::take_row(const Fill& fill) {
    const Ring& ring = source_.ring();
    const Slot slot = ring.slot(source_.received());
    const Range decoded = margins_.decoded();
    for (Index column = decoded.begin; column < decoded.end;) {
        const Index first = modulo(column, plan_->width.size);
        const Index count = std::min(decoded.end - column, plan_->width.size - first);
        fill(Range{first, first + count}, ring.row(column, slot));
        column += count;
    }
    if (!decimator_) margins_.pad(ring, slot);
    source_.receive();
}

template <typename Use>
void Strip::give_rows(int count, ConstView destination, const Use& use) {
    const Ring& ring = interpolator_ ? interpolator_->band() : passes_->ring();
    for (int i = 0; i < count; ++i) {
        if (interpolator_) {
            if (i % ring.capacity() == 0)
                interpolator_->make_band(
                    std::min(ring.capacity(), count - i),
                    Prefetch(destination, ring.channels(), this).from(0, i, 0));
            use(i, ring.row(columns_.begin, ring.slot(i)));
        } else {
            use(i, ring.row(columns_.begin, ring.slot(passes_->finished().begin)));
            passes_->release_row();
        }
    }
}

}  // namespace phasorblur::detail
