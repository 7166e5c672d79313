#include "engine/interpolator.hpp"

#include <algorithm>

#include "engine/row_spans.hpp"

namespace phasorblur::detail {

Interpolator::Interpolator(Arena& arena, const StripPlan& plan, Range columns, const Ring& band)
    : down_(&plan.rates->down),
      pipelines_(plan.pipelines),
      columns_(plan.rates->interpolation.writes(columns)),
      across_(arena, plan.rates->interpolation, *pipelines_, columns),
      widened_(arena, down_->taps() - 1 + low_band_rows, columns_, plan.channels),
      band_(band),
      weights_(arena.take<float>(static_cast<std::size_t>(low_band_rows) * widened_.capacity())),
      input_slots_(arena.take<Slot>(widened_.capacity())) {}

Ring Interpolator::band_in(Arena& arena, const StripPlan& plan, Range columns) {
    // Colour takes half a band at a time, which already needs more cache than a whole band of grey.
    // A plan with very short bands is saving memory.
    const int channels = plan.channels;
    const int rows = std::min(channels > 2 ? low_band_rows / 2 : low_band_rows, 2 * plan.band_rows);
    // The encoder works in whole granules from the first column that it is given.
    return {arena, rows, hull(plan.rates->interpolation.writes(columns), in_granules(columns)),
            channels};
}

void Interpolator::start(Range rows) {
    band_.clear_all();
    across_.start();
    rows_ = rows;
    next_sample_ = down_->first_sample(rows.begin);
}

bool Interpolator::absorb(PassStage& passes) {
    const Range band{next_sample_, next_sample_ + low_band_rows};
    const Range finished = passes.finished().within(band);
    const Index oldest = down_->first_sample(rows_.begin);
    if (finished.size() == 0 || finished.end - oldest > widened_.capacity()) return false;

    std::array<Slot, low_band_rows> from{};
    std::array<Slot, low_band_rows> to{};
    passes.ring().list_slots(band, finished, from.data());
    widened_.list_slots(band, finished, to.data());
    across_.mix(passes.ring(), from.data(), widened_, to.data());
    for (; next_sample_ < finished.end; ++next_sample_) passes.release_row();
    return true;
}

Range Interpolator::ready() const {
    return Range{rows_.begin, down_->first_pixel(next_sample_)}.within(rows_);
}

void Interpolator::make_band(int count, const Prefetch& destination) {
    mix(count, weigh(count), columns_, {band_.row(columns_.begin, 0), band_.slot(1), 1},
        destination);
    rows_.begin += count;
}

void Interpolator::make_rows(int count, Range columns, FloatRows to, const Prefetch& next) {
    const Range samples = weigh(count);
    const int whole = columns.size() / granule * granule;
    mix(count, samples, {columns.begin, columns.begin + whole}, to, next);
    if (const int last = columns.size() - granule; whole < columns.size()) {
        mix(count, samples, {columns.begin + last, columns.end},
            {to.first.from(last), to.stride, to.gain}, next.from(last, 0, 0));
    }
    rows_.begin += count;
}

Range Interpolator::weigh(int count) {
    const Range samples = down_->samples_of({rows_.begin, rows_.begin + count});
    const int height = round_up(count, pipelines_->resample_rows);
    std::fill_n(weights_, height * samples.size(), 0.0F);
    for (int i = 0; i < height; ++i) {
        const Resampler::Stencil stencil = down_->stencil(rows_.begin + std::min(i, count - 1));
        for (int tap = 0; tap < down_->taps(); ++tap) {
            weights_[(stencil.first_sample + tap - samples.begin) * height + i] =
                static_cast<float>(stencil.weights[tap]);
        }
    }
    widened_.list_slots(samples, samples, input_slots_);
    return samples;
}

void Interpolator::mix(int count, Range samples, Range columns, FloatRows to,
                       const Prefetch& upcoming) const {
    const int height = round_up(count, pipelines_->resample_rows);
    std::array<Slot, low_band_rows> slots{};
    for (int i = 0; i < height; ++i) slots[i] = std::min(i, count - 1) * to.stride;
    pipelines_->mix_rows(
        widened_.input(columns.begin), Buffer(input_slots_, {samples.size()}),
        Buffer(weights_, {height, samples.size()}),
        RowSpans(weights_, height, samples.size(), pipelines_->resample_rows).buffer(),
        Buffer(slots.data(), {height}), 0, to.gain, upcoming.buffer(),
        Buffer(to.first.first, {0, columns.size(), 1}, {0, INT32_MAX, 1},
               {0, band_.channels(), to.first.channel_stride}));
}

}  // namespace phasorblur::detail
