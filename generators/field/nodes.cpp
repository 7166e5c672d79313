// Blurs by a grid of nodes, each with its own taps, which are mixed bilinearly in between.
#include "contract/field_pipelines.hpp"
#include "generators/focus/tiles.hpp"
#include "schedules/field.hpp"

namespace phasorblur::generators {

/// Convolves a row of one cell: the part of the frame between four nodes.
///
///   mixed(i, j, side) = lerp(taps(i, j, side, upper), taps(i, j, side, lower), down)
///   sums(x, side)     = sum over (i, j) of mixed(i, j, side) · input(x + i, j)
///   output(x)         = lerp(sums(x, left), sums(x, right), across + slope · x)
///
/// The taps are mixed once for the row, so four nodes cost two multiplications. The sum runs over a
/// list of groups, which leaves out the zeros round a shape. If `paired`, each tap also applies to
/// input(x - i, -j).
class ConvolveCell : public Scheduled<ConvolveCell> {
public:
    GeneratorParam<bool> paired{"paired", false};

    Input<Planes> input{"input"};                        ///< Its column 0 is the output's.
    Input<List> slots{"slots"};                          ///< By j.
    Input<Halide::Buffer<int32_t, 2>> groups{"groups"};  ///< The (i, j) of each one's first tap.
    Input<Halide::Buffer<float, 4>> taps{"taps"};
    Input<float> across{"across"};
    Input<float> slope{"slope"};
    Input<float> down{"down"};
    Input<int> begin{"begin"};  ///< Columns outside the cell stay as they were.
    Input<int> end{"end"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Var tap("tap");
        const Var group("group");
        const Var side("side");
        const Expr i = unsafe_promise_clamped(groups(0, group), taps.dim(0).min(),
                                              taps.dim(0).max() + 1 - detail::group_taps);
        const Expr j = within(groups(1, group), taps.dim(1));
        Func mixed("mixed");
        mixed(tap, side, group) = lerp(taps(i + tap, j, side, 0), taps(i + tap, j, side, 1), down);

        const auto shifted = [&](int sign) {
            Func row(schedules::shifted_name);
            row(x, group, c) = input(x + sign * i, within(slots(sign * j), input.dim(1)), c);
            return row;
        };
        std::vector<Func> rows = {shifted(1)};
        if (paired) rows.push_back(shifted(-1));

        // A group's taps are dealt out to several chains of additions, which run side by side.
        const int chains = schedules::chains_of_cell(parameters());
        const Var chain("chain");
        const RDom r(0, detail::group_taps / chains, 0, groups.dim(1).extent(), "r");
        const Expr k = r.x * chains + chain;
        Expr samples = rows[0](x + k, r.y, c);
        if (paired) samples += rows[1](x - k, r.y, c);
        Func sums("sums");
        sums(x, side, chain, c) = 0.0F;
        sums(x, side, chain, c) += mixed(k, side, r.y) * samples;

        const auto sum = [&](int of_side) {
            Expr all = 0.0F;
            for (int n = 0; n < chains; ++n) all += sums(x, of_side, n, c);
            return all;
        };
        const Expr blurred = lerp(sum(0), sum(1), across + slope * x);
        output(x, y, c) = select(x >= begin && x < end,
                                 blurred + select(adds, before(x, y, c), 0.0F), before(x, y, c));

        slotted(input);
        input.dim(2).set_min(0);
        start_at_zero(groups);
        groups.dim(1).set_stride(2);
        whole_tiles(before, output);
        output.dim(1).set_extent(1);
        schedules::schedule_cell({mixed, rows, sums, r, output}, parameters());
    }
};

/// A row times a node's share of it, which is a hat: 0 at the columns `rise` and `fall`, and at
/// most 1. From `end` on, the share is 0.
class TakeShare : public Scheduled<TakeShare> {
public:
    Input<Planes> input{"input"};
    Input<float> rise{"rise"};
    Input<float> fall{"fall"};
    Input<float> slope{"slope"};
    Input<float> gain{"gain"};
    Input<int> end{"end"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr share = select(x < end, gain * saturate(slope * min(x - rise, fall - x)), 0.0F);
        output(x, y, c) = share * input(x, y, c) + select(adds, before(x, y, c), 0.0F);

        whole_tiles(input, before, output);
        output.dim(1).set_extent(1);
        schedules::schedule_planewise({output}, parameters());
        output.specialize(adds);
    }
};

const Listing nodes_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.include("contract/field_pipelines.hpp");
    table.set_apart("field", "FieldPipelines");
    for (const int paired : {0, 1}) {
        table.add("field.convolve_cell[" + std::to_string(paired) + "]", "convolve_cell",
                  {{"paired", paired != 0 ? "true" : "false"}});
        if (table.compiles) schedules::shift_in_registers(table.modules().back());
    }
    table.add("field.take_share", "take_share");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::ConvolveCell, convolve_cell)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::TakeShare, take_share)
