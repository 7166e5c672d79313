// Blurs by a grid of nodes, each with its own taps, which are mixed bilinearly in between.
#include "contract/field_pipelines.hpp"
#include "generators/cpu/butterfly.hpp"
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
        const Var chain("chain");
        constexpr int last_tap = detail::group_taps - 1;
        const auto i_of = [&](const Expr& index) {
            return unsafe_promise_clamped(groups(0, index), taps.dim(0).min(),
                                          taps.dim(0).max() - last_tap);
        };
        const auto j_of = [&](const Expr& index) { return within(groups(1, index), taps.dim(1)); };
        const auto corner = [&](int lower) {
            return taps(i_of(group) + tap, j_of(group), side, lower);
        };
        Func mixed("mixed");
        mixed(tap, side, group) = lerp(corner(0), corner(1), down);

        // input(x + sign · (i + k), sign · j), for tap k of a group.
        const RDom r(0, groups.dim(1).extent(), "r");
        const auto sample = [&](int sign, int k) {
            const Expr row = within(slots(sign * j_of(r)), input.dim(1));
            const Expr first = sign > 0 ? i_of(r) : -i_of(r) - last_tap;
            return schedules::shifted([&](int by) { return input(x + first + by, row, c); },
                                      sign > 0 ? k : last_tap - k, parameters());
        };
        // A group's taps are dealt out to several chains of additions, which run side by side.
        const int chains = schedules::chains_of_cell(parameters());
        Func sums("sums");
        sums(x, side, chain, c) = 0.0F;
        Expr sum = sums(x, side, chain, c);
        for (int k = 0; k <= last_tap; k += chains) {
            std::vector<Expr> samples;
            for (int n = k; n < k + chains; ++n)
                samples.push_back(paired ? sample(1, n) + sample(-1, n) : sample(1, n));
            sum += mixed(k + chain, side, r) * mux(chain, samples);
        }
        sums(x, side, chain, c) = sum;

        const auto total = [&](int of_side) {
            Expr all = 0.0F;
            for (int n = 0; n < chains; ++n) all += sums(x, of_side, n, c);
            return all;
        };
        const Expr blurred = lerp(total(0), total(1), across + slope * x);
        output(x, y, c) = select(x >= begin && x < end,
                                 blurred + select(adds, before(x, y, c), 0.0F), before(x, y, c));

        slotted(input);
        input.dim(2).set_min(0);
        start_at_zero(groups);
        groups.dim(1).set_stride(2);
        whole_tiles(before, output);
        output.dim(1).set_extent(1);
        schedules::schedule_cell({mixed, sums, r.x, output}, parameters());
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

/// Adds the light of a row of sources to a few columns of every row that it reaches:
///   sums(x, slots(j)) += sum over i of mixed(i, j) · sources(x + i), for x under `end`
/// The taps are mixed between an upper and a lower node, as in ConvolveCell.
class SpreadTail : public Scheduled<SpreadTail> {
public:
    Input<Planes> sources{"sources"};
    Input<Halide::Buffer<float, 4>> taps{"taps"};  ///< By (i, j, channel, node).
    Input<float> down{"down"};
    Input<List> slots{"slots"};
    Input<int> end{"end"};
    Output<Planes> sums{"sums"};

    void generate() {
        const RDom j(0, slots.dim(0).extent(), "j");
        Func mixed("mixed");
        mixed(x, y, c) = lerp(taps(x, y, c, 0), taps(x, y, c, 1), down);
        // Four short chains of additions run side by side.
        std::array<Expr, 4> chains = {0.0F, 0.0F, 0.0F, 0.0F};
        for (int i = 0; i < detail::tail_columns; ++i)
            chains[i % chains.size()] += mixed(i, j, c) * sources(x + i, 0, c);
        const Expr light = plus(plus(chains[0], chains[1]), plus(chains[2], chains[3]));
        sums(x, y, c) = Halide::undef<float>();
        sums(x, within(slots(j), sums.dim(1)), c) += select(x < end, light, 0.0F);

        start_at_zero(sources);
        start_at_zero(taps);
        start_at_zero(slots);
        start_at_zero(sums);
        slotted(sums);
        sums.dim(0).set_extent(detail::tail_columns);
        schedules::schedule_tail(mixed, sums, j.x, parameters());
    }
};

const Listing nodes_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.include("contract/field_pipelines.hpp");
    table.set_apart("field", "FieldPipelines");
    table.add("field.convolve_cell[0]", "convolve_cell");
    table.add("field.convolve_cell[1]", "convolve_cell", {{"paired", "true"}});
    table.add("field.take_share", "take_share");
    table.add("field.spread_tail", "spread_tail");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::ConvolveCell, convolve_cell)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::TakeShare, take_share)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SpreadTail, spread_tail)
