#include "schedules/field.hpp"

#include <numeric>

#include "contract/field_pipelines.hpp"
#include "contract/pipelines.hpp"
#include "schedules/cpu.hpp"
#include "schedules/shuffle.hpp"

namespace phasorblur::schedules {
namespace {

/// A block's vectors times its chains. With two sides that makes eight sums, which fit in any
/// processor's registers and keep its multipliers busy.
constexpr int sums_for_a_side = 4;

}  // namespace

Halide::Expr shifted(const std::function<Halide::Expr(int)>& row, int by, const Parameters& p) {
    // A vector as wide as a cache line straddles two at nearly every shift, and loads at half the
    // rate. So such vectors are loaded once, and shifted in registers.
    constexpr int floats_in_line = 16;
    if (by == 0 || p.lanes < floats_in_line) return row(by);
    std::vector<int> lanes(p.lanes);
    std::iota(lanes.begin(), lanes.end(), by);
    return shuffled(row(0), row(p.lanes), lanes);
}

int chains_of_cell(const Parameters& p) {
    return std::max(1, sums_for_a_side * p.lanes / detail::tile_columns);
}

void schedule_cell(Cell s, const Parameters& p) {
    using Halide::MemoryType;
    const std::vector<Halide::Var> mixed = s.mixed.args();
    const Halide::Var& side = mixed[1];
    s.mixed.compute_root()
        .store_in(MemoryType::Stack)
        .bound_storage(mixed[2], detail::most_groups)
        .vectorize(mixed[0])
        .unroll(side);

    const Halide::Var chain = s.sums.args()[2];
    const Halide::Var block("block");
    const int columns = sums_for_a_side * p.lanes / chains_of_cell(p);
    s.output.split(x, block, x, columns, Halide::TailStrategy::RoundUp)
        .vectorize(x, p.lanes)
        .unroll(x);
    s.sums.compute_at(s.output, block)
        .store_in(MemoryType::Register)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(side)
        .unroll(chain);
    s.sums.update()
        .reorder(side, x, chain, s.group)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(side)
        .unroll(chain);
}

void schedule_tail(Halide::Func mixed, Halide::Func sums, const Halide::RVar& row,
                   const Parameters& p) {
    // With the rows innermost, the shifted sources stay in registers. Their taps are mixed several
    // rows ahead, so that they have reached the cache when they are broadcast.
    constexpr int rows_at_once = 32;
    const Halide::Var lane("lane");
    const Halide::RVar rows("rows");
    const Halide::RVar one_row("one_row");
    sums.update()
        .split(x, x, lane, p.lanes, Halide::TailStrategy::RoundUp)
        .split(row, rows, one_row, rows_at_once, Halide::TailStrategy::GuardWithIf)
        .reorder(lane, one_row, x, rows, c)
        .vectorize(lane);
    mixed.compute_at(sums, rows)
        .store_in(Halide::MemoryType::Stack)
        .bound_storage(y, rows_at_once)
        .vectorize(x, p.lanes);
}

}  // namespace phasorblur::schedules
