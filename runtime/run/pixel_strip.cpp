#include "run/pixel_strip.hpp"

#include <algorithm>

#include "base/flush_denormals.hpp"

namespace phasorblur::detail {
namespace {

/// Some columns of row y, if there is one. The view starts at column `left`.
template <typename Void>
BasicView<Void> row_part(BasicView<Void> rows, int y, Index left, Range columns) {
    if (y == rows.height) return {};
    return rows.crop({static_cast<int>(columns.begin - left), y, columns.size(), 1});
}

/// Empty unless the rows are planes of floats, whose bands the pipelines' offsets can span.
std::optional<FloatRows> as_planes(View rows, int channels, float gain) {
    constexpr Index size = sizeof(float);
    const Index apart = channels > 1 ? rows.channel_stride : 0;
    const bool aligned =
        (reinterpret_cast<std::intptr_t>(rows.data) | rows.row_stride | apart) % size == 0;
    if (gain == 0 || rows.pixel_stride != size || !aligned || rows.row_stride <= 0 || apart < 0 ||
        (low_band_rows + 1) * rows.row_stride + channels * apart > INT32_MAX)
        return std::nullopt;
    return FloatRows{{static_cast<float*>(rows.data), static_cast<int>(apart / size)},
                     static_cast<int>(rows.row_stride / size),
                     gain};
}

}  // namespace

PixelStrip::PixelStrip(Arena& arena, const PlanePlan& plan, Range columns)
    : converter_(&plan.converter), strip_(arena, plan.blur, columns) {
    if (converter_->carries()) chroma_sums_ = ChromaCarry::sums_in(arena, columns.size());
    if (!converter_->skips()) return;
    const StripPlan& blur = plan.blur;
    originals_.emplace(arena, std::min<Index>(blur.delay_rows() + blur.band_rows, blur.height.size),
                       in_granules(columns), blur.channels);
    // A quarter of an average tap. A smaller weight is only ripple, or falls in a hole of the
    // kernel.
    least_weight_ = static_cast<float>(0.25 / blur.kernel_area);
}

int PixelStrip::rows_wanted() const {
    if (!originals_) return strip_.rows_wanted();
    const Index room = ready().begin + originals_->capacity() - next_input();
    return static_cast<int>(std::min<Index>(strip_.rows_wanted(), room));
}

void PixelStrip::keep_original(Range columns, FloatRow light) const {
    const Range kept = strip_.columns().within(columns);
    const Slot slot = originals_->slot(next_input());
    for (int plane = 0; kept.size() > 0 && plane < originals_->channels(); ++plane)
        std::copy_n(light.from(kept.begin - columns.begin, plane).first, kept.size(),
                    originals_->at(kept.begin, slot, plane));
}

void PixelStrip::start(Range rows, Effects effects) {
    effects_ = effects;
    upcoming_ = {};
    non_finite_samples_ = 0;
    if (originals_) originals_->clear_all();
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
        const bool in_range = strip_.rows().contains(strip_.next_input());
        const Index row = strip_.next_input();
        bool finite = true;
        strip_.take_row([&](Range columns, FloatRow light) {
            finite &= converter_->decode(row_part(rows, y, left, columns), light,
                                         effects_.highlights_at(columns.begin, row));
            if (in_range && originals_) keep_original(columns, light);
        });
        if (in_range && !finite)
            non_finite_samples_ +=
                converter_->count_non_finite(row_part(rows, y, left, strip_.columns()));
    }
    upcoming_.input =
        row_part(rows, count, left, strip_.input_columns().within({left, left + rows.width}));
    strip_.advance(upcoming_);
}

void PixelStrip::encode(View rows, int count, Index left) {
    const Index first = ready().begin;
    const Index column = strip_.columns().begin;
    strip_.give_rows(count, row_part(rows, 0, left, strip_.columns()), [&](int y, FloatRow light) {
        const Converter::Row row{
            {static_cast<int>(column), static_cast<int>(first + y)},
            {chroma_sums_, first + y + 1 == strip_.rows().end},
            originals_ ? originals_->row(column, originals_->slot(first + y)) : FloatRow{},
            least_weight_,
            effects_.highlights_at(column, first + y),
            effects_.grain_at(first + y)};
        converter_->encode(light, row_part(rows, y, left, strip_.columns()), row);
    });
}

void PixelStrip::pull(View rows, int count, Index left) {
    const FlushDenormals flush;
    const View part = row_part(rows, 0, left, strip_.columns());
    const bool plain = strip_.can_store() && effects_.grain == nullptr;
    if (const auto planes =
            as_planes(part, converter_->planes(), plain ? converter_->only_gain() : 0)) {
        strip_.store_rows(count, part, *planes);
    } else {
        encode(rows, count, left);
    }
    upcoming_.output = row_part(rows, count, left, strip_.columns());
    strip_.advance(upcoming_);
}

}  // namespace phasorblur::detail
