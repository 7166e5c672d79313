#include "schedules/cpu.hpp"

#include "contract/pipelines.hpp"

namespace phasorblur::schedules {
namespace {

using Halide::Func;
using Halide::MemoryType;
using Halide::RVar;
using Halide::Stage;
using Halide::TailStrategy;
using Halide::Var;

/// Lays out a stage whose extents are a small constant block as straight-line vector code.
void as_block(Stage stage, const Var& rows, int lanes) {
    stage.vectorize(x, lanes, TailStrategy::RoundUp).unroll(x).unroll(rows);
}

/// Keeps a block of sums in registers, with the loop over `tap` outside it so that the sums'
/// multiply-adds are independent and hide each other's latency.
Stage sum_in_registers(Func sum, const Halide::LoopLevel& level, const RVar& tap, int lanes) {
    const Var rows = sum.args()[1];
    sum.compute_at(level).store_in(MemoryType::Register);
    as_block(sum, rows, lanes);
    as_block(sum.update().reorder(x, rows, tap), rows, lanes);
    return sum.update();
}

void unroll_by(Stage stage, const RVar& tap, int factor) {
    if (factor > 1) stage.unroll(tap, factor, TailStrategy::GuardWithIf);
}

void in_blocks(Func output, const std::vector<Func>& shared, int columns) {
    const Var lane("lane");
    output.split(x, x, lane, columns, TailStrategy::RoundUp).reorder(lane, c, x, y).vectorize(lane);
    for (Func func : shared) func.compute_at(output, x).store_in(MemoryType::Register).vectorize(x);
}

}  // namespace

void schedule_passes(PhasorPasses s, const Parameters& p) {
    // Each weight that is loaded serves `vectors` multiply-adds, so take as many as will fit.
    const int lanes = p.lanes;
    int vectors = 4;
    while (vectors > 1 && vectors * (s.terms + p.mixed_rows) > p.term_registers) vectors /= 2;

    // A block of columns goes down the whole band before the next starts, so the rows of sums that
    // it touches are read from L1 for every input row but the first.
    const Var block("block");
    s.sums.update()
        .split(x, block, x, vectors * lanes, TailStrategy::RoundUp)
        .reorder(x, s.side, s.member, s.group, s.kind, s.row, block, c)
        .vectorize(x, lanes)
        .unroll(x)
        .unroll(s.side)
        .unroll(s.member)
        .unroll(s.kind);
    unroll_by(sum_in_registers(s.term, {s.sums, s.row}, s.tap, lanes), s.tap, p.tap_unroll);
    sum_in_registers(s.mixed, {s.sums, s.group}, s.mixed_term, lanes).unroll(s.mixed_term);
}

void schedule_passes(DirectPasses s, const Parameters& p) {
    // The columns' sums go through L1, a stretch at a time and down the whole band. A cache line of
    // them is left for the margins.
    constexpr int line = 16;
    const Var stretch("stretch");
    const Var block("block");
    s.output.update()
        .split(x, block, x, line, TailStrategy::RoundUp)
        .split(block, stretch, block, p.direct_stretch / line - 1, TailStrategy::GuardWithIf)
        .reorder(x, block, s.row, stretch, c)
        .never_partition(stretch)
        .vectorize(x);
    s.weights.compute_root()
        .store_in(MemoryType::Register)
        .vectorize(x, 4, TailStrategy::RoundUp)
        .unroll(x);
    const Var index = s.column.args()[1];
    s.column.compute_at(s.output, s.row).store_in(MemoryType::Stack);
    s.column.bound_storage(x, p.direct_stretch);
    s.column.split(x, block, x, p.direct_width * p.lanes, TailStrategy::RoundUp);
    s.column.reorder(x, index, block).vectorize(x).unroll(index);
}

void schedule_rows(Resampler s, const RVar& group, Func sample, Func zero, const Parameters& p) {
    // All output rows of a stretch of columns come together, so each input is fetched to L1 once.
    const Var block("block");
    const Var stretch("stretch");
    const int width = p.resample_width * p.lanes;
    s.output.update()
        .split(x, block, x, width, TailStrategy::RoundUp)
        .split(block, stretch, block, p.resample_stretch / width, TailStrategy::GuardWithIf)
        .reorder(x, s.row, block, group, stretch, c)
        .never_partition(stretch)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(s.row);
    sum_in_registers(s.total, {s.output, block}, s.tap, p.lanes);
    // A vector prefetches once, so these are as long as a cache line.
    sample.compute_at(s.total, s.tap).store_in(MemoryType::Register);
    sample.vectorize(x, std::min(16, width)).unroll(x);
    zero.compute_at(s.output, block).store_in(MemoryType::Register);
    zero.vectorize(x, std::min(16, width)).unroll(x).unroll(y);
}

void schedule_columns(Resampler s, const Parameters& p) {
    // One vector of weights serves several rows, each of which adds a broadcast sample to its sum.
    const Var block("block");
    const RVar group("group");
    const RVar member("member");
    s.output.update()
        .split(x, block, x, p.column_block * p.lanes, TailStrategy::RoundUp)
        .split(s.row, group, member, p.column_rows)
        .reorder(x, member, block, group, c)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(member);
    unroll_by(sum_in_registers(s.total, {s.output, block}, s.tap, p.lanes), s.tap, p.column_unroll);
}

void schedule_decoding(Decoding s) {
    // With the channels unrolled inside the block, Halide turns strided accesses into shuffles.
    for (Func func : {s.planes, s.found})
        func.update().allow_race_conditions().vectorize(s.column).unroll(s.channel).never_partition(
            s.block);
    s.found.compute_root().store_in(MemoryType::Register).vectorize(x);
    s.light.compute_at(s.found, s.block).store_in(MemoryType::Register).vectorize(x).unroll(c);
    s.planes.update().compute_with(s.found.update(), s.block);
    s.non_finite.update().atomic().vectorize(s.lane);
}

void schedule_encoding(Func pixels, Func light, int block) {
    // The last block is shifted inwards, which is harmless as the input is another buffer.
    const Var lane("lane");
    pixels.split(x, x, lane, block, TailStrategy::ShiftInwards)
        .reorder(c, lane, x, y)
        .vectorize(lane)
        .unroll(c)
        .never_partition(x);
    light.compute_at(pixels, x).store_in(MemoryType::Register).vectorize(x).unroll(c);
}

int within_tile(int vectors, const Parameters& p) {
    return std::min(vectors * p.lanes, detail::tile_columns);
}

void schedule_in_place(const Func& output, const std::vector<Func>& shared, const Parameters& p,
                       int vectors) {
    in_blocks(output, shared, within_tile(vectors, p));
}

void schedule_weights(const Func& output, const std::vector<Func>& shared, const Parameters& p) {
    // The number of channels is not known, so a wider block shares the cost of their loop.
    schedule_in_place(output, shared, p, p.weight_width);
}

void schedule_colours(const Func& output, const std::vector<Func>& shared, const Parameters& p) {
    // The curves are long chains of dependent steps. Several vectors at once hide their latency.
    in_blocks(output, shared, p.colour_width * p.lanes);
}

void schedule_count(Func partial, Func total) {
    partial.compute_root().store_in(MemoryType::Register).vectorize(x);
    partial.update().vectorize(x);
    total.compute_root();
}

}  // namespace phasorblur::schedules
