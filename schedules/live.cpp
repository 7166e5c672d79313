#include "schedules/live.hpp"

#include <algorithm>

#include "contract/pipelines.hpp"

namespace phasorblur::schedules {

using Halide::Func;
using Halide::MemoryType;
using Halide::TailStrategy;
using Halide::Var;

void schedule_packing(Func output, const Parameters& p) {
    // The last block is shifted inwards, and writes the same samples again.
    const int lanes = std::min(p.packing_width * p.lanes, detail::least_packed_columns);
    if (output.dimensions() == 2) output.reorder(c, x).unroll(c);
    output.vectorize(x, lanes, TailStrategy::ShiftInwards);
}

void schedule_codes(Func output, const Parameters& /*p*/) {
    // A tile's chroma is 16 codes. That is one vector of AVX2, and two of NEON or WebAssembly,
    // whose loop is then half as long.
    output.vectorize(x, detail::tile_columns / 2, TailStrategy::RoundUp);
}

void schedule_merge(Func output, const Parameters& p) {
    if (p.merge_columns == detail::tile_columns) {
        output.specialize(output.output_buffer().dim(0).extent() % p.merge_columns == 0)
            .vectorize(x, p.merge_columns, TailStrategy::RoundUp);
    }
    schedule_codes(output, p);
}

void schedule_bins(Func light, const std::vector<Func>& means, const Parameters& p) {
    schedule_in_place(light, means, p, p.bin_width);
    light.unroll(c);
}

void schedule_widen(const Func& output, const std::vector<Func>& halves, const Parameters& p) {
    // With the parity unrolled, loads are dense and the two results are interleaved to be stored.
    const auto interleave = [&](Func func) {
        const Var parity("parity");
        func.split(x, x, parity, 2, TailStrategy::RoundUp)
            .unroll(parity)
            .vectorize(x, std::min(2 * p.lanes, detail::granule / 4), TailStrategy::RoundUp);
    };
    interleave(output);
    // LLVM interleaves four vectors lane by lane. Going through the stack keeps them two and two.
    for (Func half : halves) {
        half.compute_at(output, y)
            .store_in(MemoryType::Stack)
            .bound_storage(x, detail::most_span_columns / 2);
        interleave(half);
    }
}

void schedule_long_chains(const Func& output, const std::vector<Func>& shared,
                          const Parameters& p) {
    // Several vectors at once hide each other's latency.
    schedule_in_place(output, shared, p, p.chain_width);
}

void schedule_neighbour_sums(Func sum, const Halide::RVar& neighbour, Func output,
                             const Parameters& p) {
    // Vectorised across the neighbours too, the sums become pairwise additions that widen.
    const Var lane("lane");
    output.split(x, x, lane, p.lanes, TailStrategy::RoundUp).vectorize(lane);
    sum.compute_at(output, x).store_in(MemoryType::Register).vectorize(x);
    sum.update().atomic().vectorize(neighbour).vectorize(x);
}

void schedule_row_on_stack(Func row, const Func& output, const Parameters& p) {
    row.compute_at(output, y)
        .store_in(MemoryType::Stack)
        .bound_storage(x, detail::most_span_columns + detail::tile_columns)
        .vectorize(x, p.lanes, TailStrategy::RoundUp);
}

}  // namespace phasorblur::schedules
