#include "engine/passes.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace phasorblur::detail {

TapGrid grid_of(Taps taps) {
    if (const auto* terms = std::get_if<Separable>(&taps)) return TapGrid(*terms);
    return std::get<TapGrid>(std::move(taps));
}

Prefetch::Prefetch(ConstView rows, int channels, const void* cached)
    : first(static_cast<const char*>(rows.height > 0 ? rows.data : cached)) {
    if (rows.height <= 0) return;
    // With interleaved pixels, each channel prefetches its own chunk of the row.
    const bool interleaved = std::abs(rows.channel_stride) < std::abs(rows.pixel_stride);
    const Index step = interleaved ? rows.pixel_stride / channels : rows.pixel_stride;
    sample = static_cast<int>(step);
    row = static_cast<int>(rows.row_stride);
    plane = static_cast<int>(interleaved ? step * rows.width : rows.channel_stride);
}

Prefetch Prefetch::from(Index x, int y, int channel) const {
    Prefetch later = *this;
    // The address may lie outside the image, where pointer arithmetic is undefined.
    const Index bytes = x * sample + Index{y} * row + Index{channel} * plane;
    later.first = reinterpret_cast<const char*>(  // NOLINT(performance-no-int-to-ptr)
        reinterpret_cast<std::uintptr_t>(first) + static_cast<std::uintptr_t>(bytes));
    return later;
}

Buffer Prefetch::buffer() const {
    return {first, {0, 0, sample}, {0, 0, row}, {0, 0, plane}};
}

PassStage::PassStage(Arena& arena, const PassArea& area, int half_height, Style style,
                     int batch_rows)
    : half_height_(half_height),
      band_rows_(area.band_rows),
      batch_rows_(batch_rows),
      style_(style),
      columns_(area.columns),
      ring_(arena, std::min<Index>(unfinished_rows() + batch_rows - 1 + band_rows_, area.height),
            hull(in_granules(columns_), area.readable), columns_.begin, area.channels) {}

void PassStage::start(Range rows) {
    ring_.clear_all();
    rows_ = rows;
    first_row_ = rows.begin;
    next_input_ = rows.begin - half_height_;
    forget_rows();
}

Index PassStage::finished_by(Index end) const {
    end -= half_height_;
    return batch_rows_ == 1 || end >= rows_.end ? end : end - modulo(end - first_row_, batch_rows_);
}

bool PassStage::has_room() const {
    const Index reach = finished_by(next_input_ + band_rows_) + unfinished_rows();
    return std::min(reach, rows_.end) - rows_.begin <= ring_.capacity();
}

void PassStage::add(const Ring& input, const Slot* slots, int count, const Upcoming& upcoming) {
    convolve(input, slots, {next_input_, next_input_ + count}, upcoming);
    next_input_ += count;
}

Range PassStage::finished() const {
    return Range{rows_.begin, finished_by(next_input_)}.within(rows_);
}

void PassStage::release_row() {
    if (style_ == Style::adds) ring_.clear(ring_.slot(rows_.begin));
    ++rows_.begin;
}

}  // namespace phasorblur::detail
