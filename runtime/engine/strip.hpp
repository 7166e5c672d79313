// The engine: the chain of stages for a range of columns.
//
//   decode ▶ source rows ▶ [decimator] ▶ phasor passes ▶ [interpolator] ▶ encode
//
// A stream is a few strips side by side; a whole image is tiles, each a strip with a range of rows.
// Strips share nothing that changes, so threads need no locks.
#pragma once

#include <optional>

#include "engine/blueprint.hpp"
#include "engine/decimator.hpp"
#include "engine/interpolator.hpp"
#include "engine/margins.hpp"
#include "engine/pass_stage.hpp"
#include "engine/source_rows.hpp"

namespace phasorblur::detail {

/// How many rows it wants and has ready depends only on the rows so far, not on its columns.
class Strip {
public:
    /// Only lays out memory. Nothing is touched until start().
    Strip(Arena& arena, const Blueprint& blueprint, Range columns);

    /// Will make these rows of the result.
    void start(Range rows);
    /// The image ends at the rows pushed so far, of which there is at least one.
    void cut_short();

    /// The row of the image that push() expects.
    [[nodiscard]] Index next_input() const { return source_.received(); }
    [[nodiscard]] int rows_wanted() const { return source_.room(); }
    /// Takes the first `count` of `rows`, at most rows_wanted(), whose first column is the image's
    /// column `left`. The rest are expected next, and prefetched.
    void push(ConstView rows, int count, Index left);

    /// The rows that pull() can give.
    [[nodiscard]] Range ready() const;
    /// Fills the first `count` of `rows`, at most ready().size(). The rest is as for push().
    void pull(View rows, int count, Index left);
    [[nodiscard]] bool done() const { return ready().begin == rows_.end; }

    /// At the strip's own pixels, so that neighbours count none twice.
    [[nodiscard]] std::int64_t non_finite_samples() const { return non_finite_samples_; }

private:
    template <typename Void>
    BasicView<Void> part_of(BasicView<Void> rows, Index left, Range columns) const;
    void decode(ConstView rows, Index left);
    bool step();
    bool feed_passes();

    const Blueprint* blueprint_;
    Range columns_;
    Range pass_columns_;  // at the rate of the passes
    Margins margins_;
    SourceRows source_;
    std::optional<Decimator> decimator_;
    PassStage passes_;
    std::optional<Interpolator> interpolator_;
    PlaneRow chroma_sums_{};

    Range rows_;
    Upcoming upcoming_;
    std::int64_t non_finite_samples_ = 0;
};

}  // namespace phasorblur::detail
