#include "engine/interpolator.hpp"

#include <algorithm>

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
    const int channels = plan.channels;
    const int rows =
        round_up(channels > 2 ? low_band_rows / 2 : low_band_rows, plan.pipelines->resample_rows);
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
    const Range samples = down_->samples_of({rows_.begin, rows_.begin + count});
    const int height = round_up(count, pipelines_->resample_rows);
    std::fill_n(weights_, height * samples.size(), 0.0F);
    for (int i = 0; i < count; ++i) {
        const Resampler::Stencil stencil = down_->stencil(rows_.begin + i);
        for (int tap = 0; tap < down_->taps(); ++tap) {
            weights_[(stencil.first_sample + tap - samples.begin) * height + i] =
                static_cast<float>(stencil.weights[tap]);
        }
    }

    std::array<Slot, low_band_rows> to{};
    widened_.list_slots(samples, samples, input_slots_);
    band_.list_slots({0, height}, {0, height}, to.data());
    pipelines_->mix_rows(widened_.input(columns_.begin), Buffer(input_slots_, {samples.size()}),
                         Buffer(weights_, {height, samples.size()}), Buffer(to.data(), {height}),
                         destination.buffer(), band_.output(columns_));
    rows_.begin += count;
}

}  // namespace phasorblur::detail
