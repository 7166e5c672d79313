// The convolution itself, whatever the method. Each has a file in passes/.
#pragma once

#include "base/heap.hpp"
#include "base/json.hpp"
#include "contract/pipelines.hpp"
#include "engine/ring.hpp"
#include "phasorblur/image.hpp"
#include "planner/methods.hpp"

namespace phasorblur::detail {

/// The caller's rows that the next band will be decoded from, and this one encoded to. The passes
/// prefetch them, which hides the wait for memory behind their arithmetic.
struct Upcoming {
    ConstView input;
    ConstView output;
};

/// Maps each (x, y, channel) that the passes work on to an address to prefetch in the caller's
/// rows.
struct Prefetch {
    /// With no rows, every address is `cached`, so nothing is fetched.
    Prefetch(ConstView rows, int channels, const void* cached);

    [[nodiscard]] Prefetch from(Index x, int y, int channel) const;
    [[nodiscard]] Buffer buffer() const;

    const char* first;
    int sample = 0;  ///< These strides are in bytes.
    int row = 0;
    int plane = 0;
};

/// What the passes of one strip are to make, at their own rate.
struct PassArea {
    Range columns;
    Range readable;  ///< Columns that the next stage may read.
    Index height;    ///< The most rows.
    int band_rows;
    int channels;
};

/// The state of a method in one strip. It takes input rows in order, a band at a time. It lives in
/// an arena, and is never destroyed.
class PassStage {
public:
    /// Will make these rows.
    void start(Range rows);
    void cut_short(Index end) { rows_.end = end; }

    /// The input rows still to add.
    [[nodiscard]] Range awaited() const { return {next_input_, rows_.end + half_height_}; }
    /// Whether the ring has room for what the next band makes.
    [[nodiscard]] bool has_room() const;
    /// Adds the next `count` input rows, at most a band.
    void add(const Ring& input, const Slot* slots, int count, const Upcoming& upcoming);

    /// The output rows that are finished, and not yet released.
    [[nodiscard]] Range finished() const;
    [[nodiscard]] const Ring& ring() const { return ring_; }
    /// Frees the first finished row.
    void release_row();

protected:
    /// A stage either adds each input row to all the output rows that it reaches, which start as
    /// zeros, or writes each output row once, when the last row that reaches it comes.
    enum class Style { adds, writes };
    /// With Style::writes, a stage may wait until it can make `batch_rows` at once, or the last
    /// rows.
    PassStage(Arena& arena, const PassArea& area, int half_height, Style style, int batch_rows = 1);
    ~PassStage() = default;

    /// The output rows that have a slot in the ring. Any others go to its spare row.
    [[nodiscard]] Range unreleased() const { return rows_; }
    /// The output rows that these input rows complete.
    [[nodiscard]] Range made_by(Range inputs) const {
        return Range{finished_by(inputs.begin), finished_by(inputs.end)}.within(rows_);
    }
    [[nodiscard]] Range columns() const { return columns_; }

    /// Called when it starts, since its memory may hold anything.
    virtual void forget_rows() {}

private:
    /// It may overwrite the input beyond the last column that the results depend on.
    virtual void convolve(const Ring& input, const Slot* slots, Range rows,
                          const Upcoming& upcoming) = 0;

    /// The end of the output rows that the input rows before `end` finish.
    [[nodiscard]] Index finished_by(Index end) const;
    /// The rows of partial sums that the ring holds between bands.
    [[nodiscard]] int unfinished_rows() const {
        return style_ == Style::adds ? 2 * half_height_ : 0;
    }

    int half_height_;
    int band_rows_;
    int batch_rows_;
    Style style_;
    Range columns_;
    Ring ring_;
    Range rows_;  // not yet released
    Index first_row_ = 0;
    Index next_input_ = 0;
};

/// A kernel's taps as one method's pipelines take them, shared by all strips.
class Passes {
public:
    virtual ~Passes() = default;

    /// The input columns that the pipelines read to make `columns`.
    [[nodiscard]] virtual Range reads(Range columns) const {
        const Range blocks{columns.begin, columns.begin + round_up(columns.size(), block)};
        return blocks.widened(half_width);
    }
    /// The input rows before a band that must still lie in their slots.
    [[nodiscard]] virtual int revisited_rows() const { return 0; }
    /// The output rows that it makes at once.
    [[nodiscard]] virtual int batch_rows() const { return 1; }
    /// About how many rows of floats a stage keeps between bands.
    [[nodiscard]] virtual int kept_rows() const { return 2 * half_height; }
    /// Null if the arena only counts.
    virtual PassStage* lay_out(Arena& arena, const PassArea& area) const = 0;
    /// Adds its fields to its stage in explain().
    virtual void describe(Json& stage) const = 0;

    const int half_width;
    const int half_height;
    const int block;  ///< The columns that it makes at once: any fewer take as long.

protected:
    Passes(Point half, int columns) : half_width(half.x), half_height(half.y), block(columns) {}
    Passes(const Passes&) = default;
};

/// What a method may fit its tables to, besides the taps.
struct PassSetting {
    const Pipelines& pipelines;
    int width;        ///< Of the plane or its strips, at the passes' rate.
    bool wide_range;  ///< As in Plane.
    int height;
    bool low_memory = false;  ///< Whether little memory is worth some speed.
    /// These three say what the passes' memory is made of.
    int channels = 1;
    int most_input_rows = INT32_MAX;  ///< That their input's ring ever holds.
    bool holds_tables = false;        ///< As in Choices.
};

/// Expands any taps to a full 2-D grid.
TapGrid grid_of(Taps taps);

}  // namespace phasorblur::detail
