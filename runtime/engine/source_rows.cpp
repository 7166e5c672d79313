#include "engine/source_rows.hpp"

#include <algorithm>

namespace phasorblur::detail {

SourceRows::SourceRows(Arena& arena, Extent height, Index halo, int band_rows, int queued,
                       int revisited, Range columns, Index aligned, int channels)
    : full_height_(height),
      band_rows_(band_rows),
      revisited_(revisited),
      history_(height.border == Border::wrap
                   ? height.size
                   : std::max<Index>(height.border == Border::mirror ? halo + 1 : 1, revisited)),
      ring_(arena, std::min(history_ + band_rows + queued, height.size), columns, aligned,
            channels),
      height_(height) {}

void SourceRows::start(Range positions) {
    ring_.clear_all();
    height_ = full_height_;
    unread_ = positions;
    rows_ = height_.source_of(positions);
    received_ = rows_.begin;
}

void SourceRows::cut_short(Index end) {
    height_ = Extent::down(received_, height_.border);
    rows_.end = received_;
    unread_.end = end;
}

int SourceRows::room() const {
    const Index oldest =
        std::max(rows_.begin, std::min(unread_.begin - revisited_, received_ - history_));
    return static_cast<int>(std::min(oldest + ring_.capacity(), rows_.end) - received_);
}

Range SourceRows::readable() const {
    if (received_ == rows_.end) return unread_;
    if (height_.border == Border::wrap && unread_.begin < 0) return {};
    const Index deepest = height_.border == Border::mirror ? std::max<Index>(-unread_.begin, 0) : 0;
    const Range arrived = unread_.within({unread_.begin, std::max(unread_.begin, received_)});
    return deepest < received_ && arrived.size() >= band_rows_ ? arrived : Range{};
}

Slot SourceRows::slot_at(Index position) const {
    const std::optional<Index> row = row_at(position);
    return row ? ring_.slot(*row) : ring_.spare();
}

}  // namespace phasorblur::detail
