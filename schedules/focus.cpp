#include "schedules/focus.hpp"

#include "contract/pipelines.hpp"

namespace phasorblur::schedules {

using Halide::Func;
using Halide::MemoryType;
using Halide::TailStrategy;
using Halide::Var;

void schedule_lanewise(Func partial, const Halide::LoopLevel& level) {
    partial.compute_at(level).store_in(MemoryType::Register).vectorize(x);
    partial.update().vectorize(x);
}

void schedule_gather(Func total, Func output, const Parameters& p) {
    const Var lane("lane");
    output.split(x, x, lane, p.lanes, TailStrategy::RoundUp).vectorize(lane);
    total.compute_at(output, x).store_in(MemoryType::Register).vectorize(x);
    total.update().vectorize(x);
}

void schedule_halve(Func column, Func output, const Parameters& p) {
    // The vertical sums of a granule go through the stack, so that the shuffles which pick every
    // other column are done on one row and not on four.
    const Var block("block");
    output.split(x, block, x, detail::granule, TailStrategy::RoundUp).vectorize(x, p.lanes);
    column.compute_at(output, block)
        .store_in(MemoryType::Stack)
        .vectorize(x, p.lanes, TailStrategy::ShiftInwards);
}

void schedule_redouble(Func output, const Parameters& p) {
    // With the parity unrolled, loads are dense and the two results are interleaved to be stored.
    const Var parity("parity");
    output.split(x, x, parity, 2, TailStrategy::RoundUp)
        .unroll(parity)
        .vectorize(x, p.lanes, TailStrategy::RoundUp);
}

void schedule_unmix(Unmixing s, const Halide::RVar& lane, Func planes, int most_planes,
                    Func parts) {
    // All is done a vector at a time, so that vectors with no outline can skip most of it.
    s.probes.compute_root().store_in(MemoryType::Stack).unroll(x);
    parts.reorder(x, c, y).vectorize(x);
    planes.compute_at(parts, y).store_in(MemoryType::Stack).bound(c, 0, most_planes);
    planes.vectorize(x).unroll(c);
    for (Func& func : s.lanewise) {
        func.compute_at(parts, y).store_in(MemoryType::Register).vectorize(x);
        if (func.has_update_definition()) func.update().vectorize(x);
    }
    for (Func& flag : s.flags)
        flag.compute_at(parts, y).store_in(MemoryType::Register).update().atomic().vectorize(lane);
}

}  // namespace phasorblur::schedules
