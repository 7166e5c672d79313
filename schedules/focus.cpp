#include "schedules/focus.hpp"

#include "contract/pipelines.hpp"

namespace phasorblur::schedules {

using Halide::Func;
using Halide::MemoryType;
using Halide::TailStrategy;
using Halide::Var;

void schedule_planewise(const std::vector<Func>& outputs, const Parameters& p) {
    for (Func output : outputs) output.vectorize(x, p.lanes, TailStrategy::RoundUp);
}

void schedule_matting(const std::vector<Func>& outputs, const Parameters& p) {
    for (Func output : outputs)
        output.vectorize(x, within_tile(p.matte_width, p), TailStrategy::RoundUp);
}

void schedule_layer(const Func& output, const std::vector<Func>& shared, const Parameters& p) {
    schedule_in_place(output, shared, p, p.layer_width);
}

void schedule_with_sums(Func output, Func sums, const Parameters& p) {
    const Var lane("lane");
    output.split(x, x, lane, within_tile(p.matte_width, p), TailStrategy::RoundUp).vectorize(lane);
    sums.compute_at(output, x).store_in(MemoryType::Register).vectorize(x);
    sums.update().vectorize(x);
}

void schedule_flags(const std::vector<Func>& folds, const Func& flags) {
    for (Func folded : folds)
        folded.compute_at(flags, x).store_in(MemoryType::Register).vectorize(x);
}

void schedule_downsample(Func column, Func output, const Parameters& p) {
    // The vertical sums of a row go through the stack, so that the shuffles which pick every other
    // column are done on one row and not on four.
    output.vectorize(x, p.lanes, TailStrategy::RoundUp);
    column.compute_at(output, y)
        .store_in(MemoryType::Stack)
        .bound_storage(x, 2 * detail::most_span_columns + 2 * p.lanes)
        .vectorize(x, p.lanes, TailStrategy::RoundUp);
}

void schedule_upsample(Func output, const Parameters& p) {
    // With the parity unrolled, loads are dense and the two results are interleaved to be stored.
    const Var parity("parity");
    output.split(x, x, parity, 2, TailStrategy::RoundUp)
        .unroll(parity)
        .vectorize(x, p.lanes, TailStrategy::RoundUp);
}

void schedule_convolve(Convolution s, const Parameters& p) {
    // Each vector of a block has six sums in registers, one for each column of taps. A row of each
    // then waits in L1 to be shifted and added up.
    constexpr int widest =
        detail::most_span_columns + 2 * detail::farthest_layer_tap + 2 * detail::tile_columns;
    const Var block("block");
    Func stored = s.column.in();
    s.output.vectorize(x, p.lanes, TailStrategy::RoundUp);
    stored.compute_at(s.output, y)
        .store_in(MemoryType::Stack)
        .align_bounds(x, p.lanes)
        .bound_storage(x, widest)
        .split(x, block, x, within_tile(p.convolve_width, p), TailStrategy::RoundUp)
        .reorder(x, s.tap_column, block)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(s.tap_column);
    s.column.compute_at(stored, block)
        .store_in(MemoryType::Register)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(s.tap_column);
    s.column.update()
        .reorder(x, s.tap_column, s.tap_row)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(s.tap_column)
        .specialize(s.adds_rows);
}

}  // namespace phasorblur::schedules
