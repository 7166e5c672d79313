#include "schedules/spectra.hpp"

namespace phasorblur::schedules {

using Halide::Func;
using Halide::LoopLevel;
using Halide::MemoryType;
using Halide::RVar;
using Halide::Var;

void schedule_transform(std::vector<FourierPass> passes, Func output, const Halide::RDom& last,
                        int length, const Parameters& p) {
    // A row's passes stay in L1. In each, one turn of the loop is a vector of whole butterflies.
    output.update().reorder(x, part, last.x, last.y, y).vectorize(x).unroll(part).unroll(last.x);
    for (FourierPass& pass : passes) {
        const auto store = [&](Func func) {
            // Halide puts over 16 KiB on the stack only if it takes that for registers.
            func.compute_at(output, y).store_in(length > 2048 ? MemoryType::Register
                                                              : MemoryType::Stack);
            func.bound(vector, 0, length / pass.radix / p.lanes);
            return LoopLevel(func, vector);
        };
        LoopLevel turn;
        if (&pass == &passes.back()) {
            // Its sums are inlined, so that each leaves its register as soon as it is made.
            turn.set({output, last.y});
        } else if (&pass == &passes.front()) {
            turn.set(store(pass.runs));
            pass.runs.bound(x, 0, pass.radix * p.lanes).reorder(x, part, vector);
            pass.runs.vectorize(x).unroll(part);
            pass.sums.compute_at(turn).store_in(MemoryType::Register);
        } else {
            turn.set(store(pass.sums.reorder_storage(x, vector, leg, part, y)));
        }
        // At other lengths than powers of two, finding the runs would take as long as the sums.
        if (pass.stride == 16 && length % 3 == 0) pass.sums.unroll(vector);
        if (&pass != &passes.back()) {
            pass.sums.bound(x, 0, p.lanes).bound(leg, 0, pass.radix);
            pass.sums.vectorize(x).unroll(part).unroll(leg);
        }

        // Runs of four that lie apart are loaded straight into their quarters of a vector.
        const int run = pass.stride == 16 ? 4 : p.lanes;
        pass.legs.compute_at(turn).store_in(MemoryType::Register);
        pass.legs.vectorize(x, run).unroll(x).unroll(part).unroll(leg);
    }
}

void schedule_filter(Func sum, const RVar& tap, Func filtered, bool even, const Parameters& p) {
    // A group of rows shares each tap, and two real taps share most of the rows that they load.
    // Adding the two rows that an even kernel weighs alike would halve the multiplications, but it
    // doubles the loads, and gains at most a seventh even where additions have pipes of their own.
    const Var group("group");
    filtered.split(y, group, y, p.filter_rows, Halide::TailStrategy::RoundUp);
    filtered.vectorize(x).unroll(part).unroll(y);
    sum.compute_at(filtered, group).store_in(MemoryType::Register);
    sum.vectorize(x).unroll(part).unroll(y);

    const RVar turn("turn");
    const RVar member("member");
    sum.update().split(tap, turn, member, even ? 2 : 1).reorder(x, member, y, part, turn);
    sum.update().vectorize(x).unroll(member).unroll(y).unroll(part);
}

void schedule_extremes(Func partial, Func overall, const RVar& lane, Func sizes) {
    partial.compute_root().store_in(MemoryType::Register).vectorize(x);
    partial.update().vectorize(x);
    overall.compute_root().store_in(MemoryType::Register).update().atomic().vectorize(lane);
    sizes.unroll(x);
}

void schedule_column_pass(Func run) {
    // A run stays in L1 for all its passes, and a turn of the loop is one vector of butterflies.
    Halide::Stage pass = run.update();
    std::vector<Halide::VarOrRVar> order = {x};
    for (const RVar& outer : run.rvars()) order.emplace_back(outer);
    pass.reorder(order).vectorize(x);
}

void schedule_sifting(Func output, const Parameters& p) {
    output.vectorize(x, p.lanes, Halide::TailStrategy::GuardWithIf);
}

void schedule_mend(Mending s) {
    s.mended.reorder(x, y, vector).vectorize(x).unroll(y);
    s.sum.compute_at(s.mended, vector).store_in(MemoryType::Register).vectorize(x).unroll(y);
    s.sum.update().reorder(x, y, s.tap_column, s.tap_row).vectorize(x).unroll(y);

    const auto any_lane = [&](Func lanes, Func any, const LoopLevel& level) {
        lanes.compute_at(level).store_in(MemoryType::Register).vectorize(x);
        lanes.update().vectorize(x);
        any.compute_at(level).store_in(MemoryType::Register);
        any.update().atomic().vectorize(s.lane);
    };
    any_lane(s.faintest, s.doubtful, {s.mended, vector});
    any_lane(s.brightest, s.lit, {s.sum, s.tap_row});
}

}  // namespace phasorblur::schedules
