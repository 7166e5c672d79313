#include "run/pixel_strip.hpp"

#include "base/flush_denormals.hpp"

namespace phasorblur::detail {

PixelStrip::PixelStrip(Arena& arena, const PlanePlan& plan, Range columns)
    : converter_(&plan.converter), strip_(arena, plan.blur, columns) {
    if (!converter_->carries()) return;
    const int pitch = ChromaCarry::pitch(columns.size());
    chroma_sums_ = {arena.take<float>(2 * pitch), pitch};
}

void PixelStrip::start(Range rows) {
    upcoming_ = {};
    non_finite_samples_ = 0;
    strip_.start(rows);
}

void PixelStrip::cut_short() {
    const FlushDenormals flush;
    strip_.cut_short();
    strip_.advance(upcoming_);
}

/// Row y, if there is one, and the rows after it for the converter to prefetch if the strip will
/// not.
template <typename Void>
BasicView<Void> PixelStrip::part_of(BasicView<Void> rows, int y, Index left, Range columns) const {
    if (y == rows.height) return {};
    return rows.crop({static_cast<int>(columns.begin - left), y, columns.size(),
                      strip_.prefetches() ? 1 : rows.height - y});
}

void PixelStrip::push(ConstView rows, int count, Index left) {
    const FlushDenormals flush;
    for (int y = 0; y < count; ++y) {
        const bool own = strip_.rows().contains(strip_.next_input());
        strip_.take_row([&](Range columns, FloatRow light) {
            converter_->decode(part_of(rows, y, left, columns), light);
        });
        if (own)
            non_finite_samples_ +=
                converter_->count_non_finite(part_of(rows, y, left, strip_.columns()));
    }
    upcoming_.input = part_of(rows, count, left, strip_.columns());
    strip_.advance(upcoming_);
}

void PixelStrip::pull(View rows, int count, Index left) {
    const FlushDenormals flush;
    const Index last = strip_.rows().end - 1 - ready().begin;
    strip_.give_rows(count, [&](int y, FloatRow light) {
        converter_->encode(light, part_of(rows, y, left, strip_.columns()),
                           {chroma_sums_, y == last});
    });
    upcoming_.output = part_of(rows, count, left, strip_.columns());
    strip_.advance(upcoming_);
}

}  // namespace phasorblur::detail
