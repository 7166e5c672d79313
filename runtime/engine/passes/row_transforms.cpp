#include "engine/passes/row_transforms.hpp"

#include <algorithm>

#include "engine/passes/recomputer.hpp"

namespace phasorblur::detail {

RowPasses::RowPasses(Point half, const Pipelines& table, Segments layout)
    : Passes(half, 2 * layout.step),
      pipelines(&table),
      segments(layout),
      lanes(table.lanes),
      vectors(layout.length() / lanes) {}

Range RowPasses::reads(Range columns) const {
    return hull(Passes::reads(columns),
                {columns.begin, columns.end + half_width + Recomputer::overrun});
}

void RowPasses::transform(const float* first, int apart, const Slot* slots, int count,
                          halide_buffer_t* upcoming, Runs spectra) const {
    pipelines->transforms[segments.transform](
        Buffer(first, {0, segments.length(), 1}, {0, INT32_MAX, 1}, {0, 2, apart}),
        Buffer(slots, {count}), twiddles(), upcoming,
        Buffer(spectra.first, {0, lanes, 1}, {0, vectors, spectra.stride}, {0, 2, lanes},
               {0, count, 2 * lanes}));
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

RowStage::RowStage(Arena& arena, const RowPasses& passes, const PassArea& area, int most_rows)
    : PassStage(arena, area, passes.half_height, Style::writes, passes.batch_rows()),
      passes_(&passes),
      blocks_across_(static_cast<int>(ceil_divide(area.columns.size(), passes.block))),
      most_rows_(round_up(most_rows, passes.pipelines->filter_rows)),
      pitch_(passes.segments.length() + Recomputer::overrun),
      segments_(arena.take<float>(static_cast<std::size_t>(2 * pitch_) * most_rows_)) {
    for (int i = 0; i < most_spectral_rows; ++i) segment_slots_[i] = 2 * pitch_ * i;
}

RowStage::Block RowStage::block(int index) const {
    const Index left = columns().begin + Index{index % blocks_across_} * passes_->block;
    return {index / blocks_across_, Range{left, left + passes_->block}.within(columns())};
}

void RowStage::pad_segments(const Ring& input, Slot slot) const {
    const Index end = columns().end + passes_->half_width;
    for (int channel = 0; channel < input.channels(); ++channel) {
        float* past = input.at(end, slot, channel);
        std::fill(past, input.at(passes_->reads(columns()).end, slot, channel), past[-1]);
    }
}

void RowStage::synthesise(Runs spectra, const float* taps, int tap_floats, int height, int count,
                          halide_buffer_t* upcoming) const {
    const RowPasses& p = *passes_;
    p.pipelines->filter_spectra[tap_floats == 1 ? 1 : 0](
        Buffer(spectra.first, {0, p.lanes, 1}, {0, 2, p.lanes},
               {0, height + most_rows_, 2 * p.lanes}, {0, p.vectors, spectra.stride}),
        Buffer(taps, {p.lanes, tap_floats, height, p.vectors}),
        Buffer(segments_, {0, p.lanes, 1}, {0, 2, pitch_},
               {0, round_up(count, p.pipelines->filter_rows), 2 * pitch_},
               {0, p.vectors, p.lanes}));
    // With real and imaginary parts swapped on both sides, the forward transform is the inverse,
    // unscaled.
    p.pipelines->transforms[p.segments.transform](
        Buffer(segment(1), {0, p.segments.length(), 1}, {0, INT32_MAX, 1}, {0, 2, -pitch_}),
        Buffer(segment_slots(), {count}), passes_->twiddles(), upcoming,
        Buffer(segment(1), {0, p.lanes, 1}, {0, p.vectors, p.lanes}, {0, 2, -pitch_},
               {0, count, 2 * pitch_}));
}

Range RowStage::columns_of(const Block& block, int re_im) const {
    const Index left = block.columns.begin + Index{re_im} * passes_->segments.step;
    return Range{left, left + passes_->segments.step}.within(block.columns);
}

void RowStage::store_results(const Block& block, Range rows) const {
    std::array<Slot, most_spectral_rows> slots{};
    ring().list_slots(rows, rows, slots.data());
    for (int re_im = 0; re_im < 2; ++re_im) {
        const Range valid = columns_of(block, re_im);
        for (int i = 0; i < rows.size(); ++i) {
            std::copy_n(segment(re_im) + segment_slots_[i] + passes_->half_width, valid.size(),
                        ring().at(valid.begin, slots[i], block.channel));
        }
    }
}

}  // namespace phasorblur::detail
