#include "schedules/spectra.hpp"

#include "contract/pipelines.hpp"

namespace phasorblur::schedules {

using Halide::Func;
using Halide::LoopLevel;
using Halide::MemoryType;
using Halide::RVar;
using Halide::Var;

namespace {

/// Makes each iteration of an update one vector, with its reduction's loops outside that.
void by_vectors(Halide::Stage update, const std::vector<RVar>& outer) {
    std::vector<Halide::VarOrRVar> order = {x};
    order.insert(order.end(), outer.begin(), outer.end());
    update.reorder(order).vectorize(x);
}

void schedule_any(AnyLane s, const RVar& lane, const LoopLevel& level) {
    s.lanes.compute_at(level).store_in(MemoryType::Register).vectorize(x);
    by_vectors(s.lanes.update(), s.lanes.rvars());
    s.any.compute_at(level).store_in(MemoryType::Register);
    s.any.update().atomic().vectorize(lane);
}

}  // namespace

void schedule_transform(Func row, Func output, int lanes) {
    // A row stays in L1 for all its passes. Halide would allocate over 16 KiB on the heap, unless
    // it is told to use registers.
    row.compute_at(output, y).store_in(MemoryType::Register);
    row.bound_storage(vector, detail::transform_lengths.back() / lanes);
    for (int pass = 0; pass < row.num_update_definitions(); ++pass)
        by_vectors(row.update(pass), row.rvars(pass));
    by_vectors(output.update(), output.rvars());
}

void schedule_filter(Func sum, Func filtered, bool complex, const Parameters& p) {
    // A group of rows shares each tap. There must be enough sums to hide the latency of their
    // multiply-adds, and few enough to leave registers for the rows that neighbouring taps share.
    const Var group("group");
    const bool both_parts = complex || p.filter_parts == 2;
    filtered.split(y, group, y, p.filter_rows, Halide::TailStrategy::RoundUp);
    filtered.reorder(x, y, re_im, group).vectorize(x).unroll(y);
    if (both_parts) filtered.unroll(re_im);
    sum.compute_at(filtered, both_parts ? group : re_im).store_in(MemoryType::Register);
    sum.vectorize(x).unroll(re_im).unroll(y);

    const std::vector<RVar> sets = sum.rvars();
    sum.update().reorder(x, sets[0], y, re_im, sets[1]).unroll(sets[0]);
    if (sum.num_update_definitions() > 1) sum.update(1).reorder(x, y, re_im, sum.rvars(1)[0]);
    for (int i = 0; i < sum.num_update_definitions(); ++i)
        sum.update(i).vectorize(x).unroll(y).unroll(re_im);
}

void schedule_peaks(Func columns, Func peak, const RVar& lane, const Func& peaks) {
    schedule_any({std::move(columns), std::move(peak)}, lane, {peaks, vector});
}

void schedule_spikes(Func sum, Func output, int lanes) {
    const Var group("group");
    output.tile(x, y, vector, group, x, y, lanes, detail::spike_rows,
                Halide::TailStrategy::RoundUp);
    output.vectorize(x).unroll(y);
    sum.compute_at(output, vector).store_in(MemoryType::Register).vectorize(x).unroll(y);
    sum.update().reorder(x, y, sum.rvars()[0]).vectorize(x).unroll(y);
}

void schedule_extremes(Func partial, Func overall, const RVar& lane, Func magnitudes) {
    partial.compute_root().store_in(MemoryType::Register).vectorize(x);
    partial.update().vectorize(x);
    overall.compute_root().store_in(MemoryType::Register).update().atomic().vectorize(lane);
    magnitudes.unroll(x);
}

void schedule_column_pass(Func run) {
    // A run stays in L1 for all its passes, and an iteration is one vector of butterflies.
    by_vectors(run.update(), run.rvars());
}

void schedule_take_if_near(Func output, int lanes) {
    output.vectorize(x, lanes, Halide::TailStrategy::GuardWithIf);
}

void schedule_doubts(AnyLane faint, AnyLane in_doubt, const RVar& lane, const Func& doubtful) {
    schedule_any(std::move(faint), lane, {doubtful, vector});
    schedule_any(std::move(in_doubt), lane, {doubtful, vector});
}

void schedule_recompute(Recomputation s) {
    s.output.vectorize(x);
    s.sum.compute_root().store_in(MemoryType::Register).bound(y, 0, detail::mended_rows);
    s.sum.vectorize(x).unroll(y);
    s.sum.update().reorder(x, y, s.tap_column, s.tap_row).vectorize(x).unroll(y);
    schedule_any(s.lit, s.lane, {s.sum, s.tap_row});
}

}  // namespace phasorblur::schedules
