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

/// As a pipeline takes one of them. With no rows it prefetches `cached`, and so nothing.
Buffer to_prefetch(ConstView rows, int channels, const void* cached);

/// What the passes of one strip are to make, at their own rate.
struct PassArea {
    Range columns;
    Range readable;  ///< Columns that the next stage may read.
    Index height;    ///< The most rows.
    int band_rows;
    int channels;
};

/// A method at work in one strip. It takes input rows a band at a time and in order. It lives in an
/// arena, and is never destroyed.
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
    /// An input row is added to the output rows up to `half_height` above and below it.
    PassStage(Arena& arena, const PassArea& area, int half_height);
    ~PassStage() = default;

    /// The output rows that have a place in the ring: any others go to its spare.
    [[nodiscard]] Range unreleased() const { return rows_; }
    /// What the pipelines write: whole granules.
    [[nodiscard]] Range columns() const { return columns_; }

private:
    virtual void convolve(const Ring& input, const Slot* slots, Range rows,
                          const Upcoming& upcoming) = 0;

    int half_height_;
    int band_rows_;
    Range columns_;
    Ring ring_;
    Range rows_;  // not yet released
    Index next_input_ = 0;
};

/// A kernel's taps as one method's pipelines take them, shared by all strips.
class Passes {
public:
    virtual ~Passes() = default;

    /// The input columns that the pipelines read to make `columns`.
    [[nodiscard]] Range reads(Range columns) const {
        return in_granules(columns).widened(half_width);
    }
    /// Null if the arena only counts.
    virtual PassStage* lay_out(Arena& arena, const PassArea& area) const = 0;
    /// Its stage in explain().
    virtual void describe(Json& stage) const = 0;

    const int half_width;
    const int half_height;

protected:
    explicit Passes(const Separable& taps)
        : half_width(taps.half_width()), half_height(taps.half_height()) {}
    Passes(const Passes&) = default;
};

Boxed<Passes> make_passes(const Method& method, Separable taps, const Pipelines& pipelines);

}  // namespace phasorblur::detail
