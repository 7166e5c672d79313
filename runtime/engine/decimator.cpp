#include "engine/decimator.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/row_spans.hpp"

namespace phasorblur::detail {
namespace {

/// Room for an almost full band, plus the rows that one more band of the source adds to.
Index capacity_for(const Resampler& down, int band_rows) {
    const Ratio ratio = down.ratio();
    return low_band_rows - 1 + down.taps() +
           ceil_divide(Index{band_rows} * ratio.samples, ratio.pixels);
}

std::size_t most_outputs(const Ring& sums, const Pipelines& pipelines) {
    return round_up(sums.capacity(), pipelines.resample_rows);
}

}  // namespace

Decimator::Decimator(Arena& arena, const StripPlan& plan, const Margins& margins, Range columns,
                     const Ring& band, int source_capacity)
    : down_(&plan.rates->down),
      margins_(margins),
      sums_(arena, capacity_for(*down_, plan.band_rows),
            hull(margins.padded(), plan.rates->decimation.reads(columns)), margins.decoded().begin,
            plan.channels),
      across_(arena, plan.rates->decimation, *plan.pipelines, columns),
      band_(band),
      exact_weights_(arena.take<double>(most_outputs(sums_, *plan.pipelines) * source_capacity)),
      weights_(arena.take<float>(most_outputs(sums_, *plan.pipelines) * source_capacity)),
      input_slots_(arena.take<Slot>(source_capacity)) {}

Ring Decimator::band_in(Arena& arena, const StripPlan& plan, Range columns, Range readable) {
    const Range written = plan.rates->decimation.writes(columns);
    return {arena, low_band_rows + plan.passes->revisited_rows(), hull(written, readable),
            written.begin, plan.channels};
}

void Decimator::start(Range rows) {
    sums_.clear_all();
    band_.clear_all();
    across_.start();
    rows_ = rows;
    begun_end_ = rows.begin;
    next_position_ = down_->pixels_of(rows).begin;
}

bool Decimator::absorb(SourceRows& source, ConstView& upcoming) {
    Range positions = source.readable();
    if (positions.size() == 0 || band_ready() > 0) return false;
    // Beyond the image's edge, one row can supply many positions. Take only those whose sums fit.
    positions.end = std::min(positions.end, down_->first_pixel(rows_.begin + sums_.capacity()));
    // A call reads one run of rows, which across a seam would be the whole image.
    if (const Extent height = source.height(); height.border == Border::wrap)
        positions.end =
            std::min(positions.end, (floor_divide(positions.begin, height.size) + 1) * height.size);

    Range inputs{std::numeric_limits<Index>::max(), 0};
    for (Index position = positions.begin; position < positions.end; ++position) {
        if (const auto row = source.row_at(position)) inputs = hull(inputs, {*row, *row + 1});
    }
    next_position_ = positions.end;
    source.release(positions.end);
    if (inputs.end == 0) return true;

    const Pipelines& pipelines = across_.pipelines();
    const Range outputs = down_->samples_of(positions).within(rows_);
    const int height = round_up(outputs.size(), pipelines.resample_rows);
    const int count = height * inputs.size();
    std::fill_n(exact_weights_, count, 0.0);
    for (Index position = positions.begin; position < positions.end; ++position) {
        const std::optional<Index> row = source.row_at(position);
        if (!row) continue;
        const Resampler::Stencil stencil = down_->stencil(position);
        const Range reached =
            Range{stencil.first_sample, stencil.first_sample + down_->taps()}.within(outputs);
        for (Index m = reached.begin; m < reached.end; ++m) {
            exact_weights_[(*row - inputs.begin) * height + m - outputs.begin] +=
                stencil.weights[m - stencil.first_sample];
        }
    }
    const double gain = 1 / down_->ratio().value();
    std::transform(exact_weights_, exact_weights_ + count, weights_,
                   [&](double weight) { return static_cast<float>(gain * weight); });

    source.ring().list_slots(inputs, inputs, input_slots_);
    std::array<Slot, RowSpans::most_rows> output_slots;
    sums_.list_slots({outputs.begin, outputs.begin + height}, outputs, output_slots.data());
    const Range columns = in_granules(margins_.decoded());
    pipelines.add_mixed_rows(
        source.ring().input(columns.begin), Buffer(input_slots_, {inputs.size()}),
        Buffer(weights_, {height, inputs.size()}),
        RowSpans(weights_, height, inputs.size(), pipelines.resample_rows).buffer(),
        Buffer(output_slots.data(), {height}), static_cast<int>(begun_end_ - outputs.begin), 1,
        Prefetch(std::exchange(upcoming, {}), sums_.channels(), weights_).buffer(),
        sums_.output(columns));
    begun_end_ = std::max(begun_end_, outputs.end);
    return true;
}

int Decimator::band_ready() const {
    const Range finished = Range{rows_.begin, down_->first_sample(next_position_)}.within(rows_);
    if (finished.size() >= low_band_rows) return low_band_rows;
    return finished.end == rows_.end ? finished.size() : 0;
}

void Decimator::make_band() {
    const int count = band_ready();
    const Range band{rows_.begin, rows_.begin + low_band_rows};
    std::array<Slot, low_band_rows> from{};
    sums_.list_slots(band, rows_, from.data());
    band_.list_slots(band, band, band_slots_.data());

    for (int i = 0; i < count; ++i) {
        if (band.begin + i >= begun_end_)
            sums_.clear(from[i]);  // Only a border of zeros reaches it.
        margins_.pad(sums_, from[i]);
    }
    across_.mix(sums_, from.data(), band_, band_slots_.data());
    for (const Slot slot : band_slots_) band_.clear_from(across_.outputs().end, slot);
    rows_.begin += count;
}

}  // namespace phasorblur::detail
