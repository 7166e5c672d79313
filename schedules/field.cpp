#include "schedules/field.hpp"

#include "contract/field_pipelines.hpp"
#include "contract/pipelines.hpp"
#include "schedules/cpu.hpp"

namespace phasorblur::schedules {
namespace {

/// Halide would shift a vector by storing it and loading it again. This loads only the vectors that
/// were stored, and slices them, so that they never leave their registers.
class SliceShiftedLoads : public Halide::Internal::IRMutator {
    using IRMutator::visit;

    Halide::Expr visit(const Halide::Internal::Load* load) override {
        namespace ir = Halide::Internal;
        const auto* ramp = load->index.as<ir::Ramp>();
        if (ramp == nullptr || !ir::starts_with(load->name, shifted_name))
            return IRMutator::visit(load);
        const auto first = static_cast<int>(ir::as_const_int(ramp->base).value());
        const int shift = first % ramp->lanes;
        if (shift == 0) return load;
        const auto stored = [&](int start) {
            return ir::Load::make(load->type, load->name, ir::Ramp::make(start, 1, ramp->lanes),
                                  load->image, load->param, load->predicate, {});
        };
        const Halide::Expr both =
            ir::Shuffle::make_concat({stored(first - shift), stored(first - shift + ramp->lanes)});
        return ir::Shuffle::make_slice(both, shift, 1, ramp->lanes);
    }
};

}  // namespace

void shift_in_registers(Halide::Module module) {
    for (auto& function : module.functions())
        function.body = SliceShiftedLoads().mutate(function.body);
}

// A block's vectors, by two sides, by its chains, make eight sums. Those fit in any processor's
// registers, and keep its multipliers busy.
constexpr int vectors_of_sums = 4;

int chains_of_cell(const Parameters& p) {
    return std::max(1, vectors_of_sums * p.lanes / detail::tile_columns);
}

void schedule_cell(Cell s, const Parameters& p) {
    using Halide::MemoryType;
    using Halide::TailStrategy;
    const std::vector<Halide::Var> mixed = s.mixed.args();
    const Halide::Var side = mixed[1];
    s.mixed.compute_root()
        .store_in(MemoryType::Stack)
        .bound_storage(mixed[2], detail::most_groups)
        .vectorize(mixed[0])
        .unroll(side);

    const Halide::Var chain = s.sums.args()[2];
    const Halide::Var block("block");
    s.output
        .split(x, block, x, vectors_of_sums * p.lanes / chains_of_cell(p), TailStrategy::RoundUp)
        .vectorize(x, p.lanes)
        .unroll(x);
    s.sums.compute_at(s.output, block)
        .store_in(MemoryType::Register)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(side)
        .unroll(chain);
    s.sums.update()
        .reorder(side, x, chain, s.taps.x, s.taps.y)
        .vectorize(x, p.lanes)
        .unroll(x)
        .unroll(side)
        .unroll(chain)
        .unroll(s.taps.x);

    // A vector as wide as a cache line straddles two at nearly every shift, and loads at half the
    // rate. So a group's samples are loaded once, and shifted in registers.
    if (p.lanes < 16) return;
    for (Halide::Func row : s.rows) {
        row.compute_at(s.sums, s.taps.y)
            .store_in(MemoryType::Register)
            .vectorize(x, p.lanes, TailStrategy::RoundUp)
            .unroll(x);
    }
}

}  // namespace phasorblur::schedules
