#include "run/pixel_strip.hpp"

#include "base/flush_denormals.hpp"

namespace phasorblur::detail {
namespace {

/// Some columns of row y, if there is one. The view starts at column `left`.
template <typename Void>
BasicView<Void> row_part(BasicView<Void> rows, int y, Index left, Range columns) {
    if (y == rows.height) return {};
    return rows.crop({static_cast<int>(columns.begin - left), y, columns.size(), 1});
}

}  // namespace

PixelStrip::PixelStrip(Arena& arena, const PlanePlan& plan, Range columns)
    : converter_(&plan.converter), strip_(arena, plan.blur, columns) {
    if (converter_->carries()) chroma_sums_ = ChromaCarry::sums_in(arena, columns.size());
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

void PixelStrip::push(ConstView rows, int count, Index left) {
    const FlushDenormals flush;
    for (int y = 0; y < count; ++y) {
        const bool own = strip_.rows().contains(strip_.next_input());
        bool finite = true;
        strip_.take_row([&](Range columns, FloatRow light) {
            finite &= converter_->decode(row_part(rows, y, left, columns), light);
        });
        if (own && !finite)
            non_finite_samples_ +=
                converter_->count_non_finite(row_part(rows, y, left, strip_.columns()));
    }
    upcoming_.input = row_part(rows, count, left, strip_.columns());
    strip_.advance(upcoming_);
}

void PixelStrip::pull(View rows, int count, Index left) {
    const FlushDenormals flush;
    const Index last = strip_.rows().end - 1 - ready().begin;
    strip_.give_rows(count, row_part(rows, 0, left, strip_.columns()), [&](int y, FloatRow light) {
        converter_->encode(light, row_part(rows, y, left, strip_.columns()),
                           {chroma_sums_, y == last});
    });
    upcoming_.output = row_part(rows, count, left, strip_.columns());
    strip_.advance(upcoming_);
}

}  // namespace phasorblur::detail
