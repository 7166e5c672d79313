// The input, and the top and bottom borders.
#pragma once

#include "base/border.hpp"
#include "engine/ring.hpp"

namespace phasorblur::detail {

/// Takes the image's rows in order, and serves them to the first stage by position. Positions
/// continue above and below the image, into the border. It keeps a band, and what the bottom border
/// will need: the last row, or for a mirror the last `halo`, since a stream may end at any time.
/// If the image wraps, it keeps every row.
class SourceRows {
public:
    /// `height` is the most that start() will be given. It has room for `queued` extra rows, and
    /// keeps the last `revisited` positions after they are released.
    SourceRows(Arena& arena, Extent height, Index halo, int band_rows, int queued, int revisited,
               Range columns, Index aligned, int channels);

    /// The first stage will read `positions`, in order.
    void start(Range positions);
    /// The image ends at the rows received so far, and the positions at `end`.
    void cut_short(Index end);

    [[nodiscard]] const Ring& ring() const { return ring_; }
    [[nodiscard]] Extent height() const { return height_; }

    /// The next row of the image to arrive.
    [[nodiscard]] Index received() const { return received_; }
    /// How many more there is room for now.
    [[nodiscard]] int room() const;
    void receive() { ++received_; }

    /// The positions that can be read now: none until they make a band, or are the last.
    [[nodiscard]] Range readable() const;
    [[nodiscard]] std::optional<Index> row_at(Index position) const {
        return height_.source_of(position);
    }
    [[nodiscard]] Slot slot_at(Index position) const;
    /// The positions before `end` have been read.
    void release(Index end) { unread_.begin = end; }

private:
    Extent full_height_;
    int band_rows_;
    int revisited_;
    Index history_;
    Ring ring_;

    Extent height_;
    Range rows_;  // of the image, that the positions need
    Range unread_;
    Index received_ = 0;
};

}  // namespace phasorblur::detail
