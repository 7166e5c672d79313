#include "schedules/spectra.hpp"

namespace phasorblur::schedules {

using Halide::Func;
using Halide::LoopLevel;
using Halide::MemoryType;
using Halide::RVar;
using Halide::Var;

void schedule_transform(std::vector<FourierPass> passes, Func output, const Halide::RDom& last,
                        int length, const Parameters& p) {
    // A row's passes stay in L1. In each, one iteration is a vector of whole butterflies.
    output.update().reorder(x, re_im, last.x, last.y, y).vectorize(x).unroll(re_im).unroll(last.x);
    for (FourierPass& pass : passes) {
        const auto store = [&](Func func) {
            // Halide allocates over 16 KiB on the heap, unless it is told to use registers.
            func.compute_at(output, y).store_in(length > 2048 ? MemoryType::Register
                                                              : MemoryType::Stack);
            func.bound(vector, 0, length / pass.radix / p.lanes);
            return LoopLevel(func, vector);
        };
        LoopLevel iteration;
        if (&pass == &passes.back()) {
            // Its sums are inlined, so that each leaves its register as soon as it is made.
            iteration.set({output, last.y});
        } else if (&pass == &passes.front()) {
            iteration.set(store(pass.runs));
            pass.runs.bound(x, 0, pass.radix * p.lanes).reorder(x, re_im, vector);
            pass.runs.vectorize(x).unroll(re_im);
            pass.sums.compute_at(iteration).store_in(MemoryType::Register);
        } else {
            iteration.set(store(pass.sums.reorder_storage(x, vector, leg, re_im, y)));
        }
        // At other lengths than powers of two, computing the indices would take as long as the
        // butterflies.
        if (pass.stride == 16 && length % 3 == 0) pass.sums.unroll(vector);
        if (&pass != &passes.back()) {
            pass.sums.bound(x, 0, p.lanes).bound(leg, 0, pass.radix);
            pass.sums.vectorize(x).unroll(re_im).unroll(leg);
        }

        // Runs of four that lie apart are loaded straight into their quarters of a vector.
        const int run = pass.stride == 16 ? 4 : p.lanes;
        pass.legs.compute_at(iteration).store_in(MemoryType::Register);
        pass.legs.vectorize(x, run).unroll(x).unroll(re_im).unroll(leg);
    }
}

void schedule_filter(Func sum, const RVar& tap, Func filtered, bool even, const Parameters& p) {
    // A group of rows shares each tap, and two real taps share most of the rows that they load.
    // Adding the two rows that an even kernel weighs alike would halve the multiplications, but it
    // doubles the loads, and gains at most a seventh even where additions have pipes of their own.
    const Var group("group");
    filtered.split(y, group, y, p.filter_rows, Halide::TailStrategy::RoundUp);
    filtered.vectorize(x).unroll(re_im).unroll(y);
    sum.compute_at(filtered, group).store_in(MemoryType::Register);
    sum.vectorize(x).unroll(re_im).unroll(y);

    const RVar iteration("iteration");
    const RVar member("member");
    sum.update()
        .split(tap, iteration, member, even ? 2 : 1)
        .reorder(x, member, y, re_im, iteration);
    sum.update().vectorize(x).unroll(member).unroll(y).unroll(re_im);
}

void schedule_extremes(Func partial, Func overall, const RVar& lane, Func magnitudes) {
    partial.compute_root().store_in(MemoryType::Register).vectorize(x);
    partial.update().vectorize(x);
    overall.compute_root().store_in(MemoryType::Register).update().atomic().vectorize(lane);
    magnitudes.unroll(x);
}

void schedule_column_pass(Func run) {
    // A run stays in L1 for all its passes, and an iteration is one vector of butterflies.
    Halide::Stage pass = run.update();
    std::vector<Halide::VarOrRVar> order = {x};
    for (const RVar& outer : run.rvars()) order.emplace_back(outer);
    pass.reorder(order).vectorize(x);
}

void schedule_add_in_range(Func output, const Parameters& p) {
    output.vectorize(x, p.lanes, Halide::TailStrategy::GuardWithIf);
}

void schedule_recompute(Recomputation s) {
    s.output.reorder(x, y, vector).vectorize(x).unroll(y);
    s.sum.compute_at(s.output, vector).store_in(MemoryType::Register).vectorize(x).unroll(y);
    s.sum.update().reorder(x, y, s.tap_column, s.tap_row).vectorize(x).unroll(y);

    const auto any_lane = [&](Func lanes, Func any, const LoopLevel& level) {
        lanes.compute_at(level).store_in(MemoryType::Register).vectorize(x);
        lanes.update().vectorize(x);
        any.compute_at(level).store_in(MemoryType::Register);
        any.update().atomic().vectorize(s.lane);
    };
    any_lane(s.faintest, s.any_faint, {s.output, vector});
    any_lane(s.brightest, s.lit, {s.sum, s.tap_row});
}

}  // namespace phasorblur::schedules
