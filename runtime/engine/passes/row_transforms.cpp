#include "engine/passes/row_transforms.hpp"

#include <algorithm>

#include "contract/twiddles.hpp"

namespace phasorblur::detail {

RowPasses::RowPasses(const TapGrid& grid, Point half, const PassSetting& setting, Segments layout)
    : Passes(half, 2 * layout.step),
      pipelines(&setting.pipelines),
      segments(layout),
      lanes(pipelines->lanes),
      vectors(layout.length() / lanes),
      radix(first_radix_of(vectors)),
      twiddles(pipelines->twiddles[layout.transform]()),
      wide_range(setting.wide_range),
      low_memory(setting.low_memory) {
    if (wide_range && !low_memory) spike_light.emplace(grid, *pipelines);
}

Range RowPasses::reads(Range columns) const {
    return hull(Passes::reads(columns),
                {columns.begin, columns.end + half_width + mending_overrun});
}

void RowPasses::transform(const float* first, int apart, const Slot* slots, int count,
                          halide_buffer_t* upcoming, Runs spectra) const {
    pipelines->transform[radix](
        Buffer(first, {0, lanes, 1}, {0, vectors, lanes}, {0, 2, apart}, {0, INT32_MAX, 1}),
        Buffer(slots, {count}), Buffer(twiddles, {lanes, 2 * vectors + 4}), upcoming,
        Buffer(spectra.first, {0, lanes, 1}, {0, vectors, spectra.stride}, {0, 2, spectra.apart},
               {0, count, 2 * spectra.apart}));
}

void RowPasses::transform(const TapGrid& grid, int j, int channel, float gain,
                          Runs spectrum) const {
    const int length = segments.length();
    Vector<float> circle(2 * length);
    for (int i = -half_width; i <= half_width; ++i)
        circle[i > 0 ? length - i : -i] =
            gain * grid.at(i, j, channel) / static_cast<float>(length);
    const Slot slot = 0;
    transform(circle.data(), length, &slot, 1, Buffer(&slot, {}, {}), spectrum);
}

RowStage::RowStage(Arena& arena, const RowPasses& passes, const PassArea& area, int most_inputs,
                   int most_rows)
    : PassStage(arena, area, passes.half_height, Style::writes, passes.batch_rows()),
      passes_(&passes),
      blocks_across_(static_cast<int>(ceil_divide(area.columns.size(), passes.block))),
      most_rows_(round_up(most_rows, passes.pipelines->filter_rows)),
      pitch_(passes.segments.length() + mending_overrun),
      segments_(arena.take<float>(static_cast<std::size_t>(2 * pitch_) * most_rows_)),
      recent_(arena, passes.wide_range || passes.revisited_rows() > 0
                         ? passes.revisited_rows() + most_inputs
                         : 0) {
    if (!passes.spike_light) return;
    spikes_ = arena.make_each(blocks(), [&](int i) {
        const Index left = block(i).columns.begin;
        return Spikes(arena, *passes.spike_light,
                      Range{left, left + passes.block}.widened(passes.half_width),
                      passes.revisited_rows() + most_inputs);
    });
}

RowStage::Block RowStage::block(int index) const {
    const Index left = columns().begin + Index{index % blocks_across_} * passes_->block;
    return {index, index / blocks_across_, Range{left, left + passes_->block}.within(columns())};
}

void RowStage::forget_rows() {
    for (Spikes& spikes : spikes_) spikes.clear();
}

void RowStage::receive(const Ring& input, const Slot* slots, Range rows) const {
    recent_.add(rows, slots);
    const Range padding{columns().end + passes_->half_width, passes_->reads(columns()).end};
    for (int i = 0; i < rows.size(); ++i) {
        for (int channel = 0; channel < input.channels(); ++channel) {
            float* past = input.at(padding.begin, slots[i], channel);
            std::fill_n(past, padding.size(), past[-1]);
        }
    }
}

void RowStage::analyse(const Block& block, const Ring& input, const Slot* slots, Range rows,
                       halide_buffer_t* upcoming, Runs spectra) const {
    float* start = start_of(block, input);
    if (spikes_.count > 0) spikes_[block.index].show(false, start, slots, rows);
    passes_->transform(start, passes_->segments.step, slots, rows.size(), upcoming, spectra);
    if (spikes_.count > 0) spikes_[block.index].show(true, start, slots, rows);
}

void RowStage::synthesise(Runs spectra, int count, halide_buffer_t* upcoming) const {
    const RowPasses& p = *passes_;
    std::array<Slot, most_spectral_rows> slots{};
    for (int i = 0; i < count; ++i) slots[i] = 2 * spectra.apart * i;
    p.pipelines->inverse_transform[p.radix](
        Buffer(spectra.first, {0, p.lanes, 1}, {0, p.vectors, spectra.stride},
               {0, 2, spectra.apart}, {0, INT32_MAX, 1}),
        Buffer(slots.data(), {count}), Buffer(p.twiddles, {p.lanes, 2 * p.vectors + 4}), upcoming,
        Buffer(segments_, {0, p.lanes, 1}, {0, p.vectors, p.lanes}, {0, 2, pitch_},
               {0, count, 2 * pitch_}));
}

Results RowStage::results_of(const Block& block, int re_im, Range rows) const {
    const Index left = block.columns.begin + Index{re_im} * passes_->segments.step;
    return {Range{left, left + passes_->segments.step}.within(block.columns), rows, block.channel,
            segment(re_im) + passes_->half_width, 2 * pitch_};
}

void RowStage::add_spikes(const Block& block, Range rows) const {
    for (int re_im = 0; spikes_.count > 0 && re_im < 2; ++re_im)
        spikes_[block.index].add_to(results_of(block, re_im, rows));
}

void RowStage::store_results(const Block& block, Range rows) const {
    std::array<Slot, most_spectral_rows> slots{};
    ring().list_slots(rows, rows, slots.data());
    for (int re_im = 0; re_im < 2; ++re_im) {
        const Results results = results_of(block, re_im, rows);
        for (int i = 0; i < rows.size(); ++i) {
            std::copy_n(results.first + i * results.stride, results.columns.size(),
                        ring().at(results.columns.begin, slots[i], block.channel));
        }
    }
}

}  // namespace phasorblur::detail
