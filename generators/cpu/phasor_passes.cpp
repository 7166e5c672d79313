// The convolution itself.
//
// A kernel of n phasors is a sum of 2n real, even, separable terms:
//
//     K(i, j) = Σ_k across(k, |i|) · down(k, |j|)
//
// Each input row is filtered horizontally by every term, and those results, still in registers, are
// weighted and added to the output rows above and below. So no term is ever stored, the only state
// is one ring of partial sums, and symmetry halves the multiplications in both directions.
//
// The planner picks the basis in which down(k, ·) is 1 at one distance and 0 at the distances
// picked for the other terms. Those pivot rows each take one term as it is. Only the other rows,
// called mixed, need a weighted sum of the terms.
#include "generators/generator.hpp"

namespace phasorblur::generators {

class PhasorPasses : public Scheduled<PhasorPasses> {
public:
    GeneratorParam<int> terms{"terms", 10};

    Input<Planes> rows{"rows"};
    Input<List> row_slots{"row_slots"};
    /// (term, distance). Distance 0 is applied on both sides, so its weights are halved.
    Input<Buffer<float, 2>> across{"across"};
    /// (term, mixed row), in whole groups of rows. With none, a schedule may still read one group.
    Input<Buffer<float, 2>> down{"down"};
    /// (above or below, distance, input row): the slots added to. Distances are in the order of the
    /// pivot rows, and then of the mixed rows.
    Input<Buffer<int32_t, 3>> targets{"targets"};
    Input<Upcoming> next_input{"next_input"};
    Input<Upcoming> next_output{"next_output"};
    Output<Planes> sums{"sums"};

    void generate() {
        const int count = terms;
        const int group_size = parameters().mixed_rows;
        const schedules::Scheduler scheduler = parameters().phasor_scheduler;
        const Var k("k");
        const Var j("j");

        const RDom tap(0, across.dim(1).extent(), "tap");
        const Expr slot = within(row_slots(y), rows.dim(1));
        const Expr zero = 0.0F;
        Func term("term");
        term(x, k, y, c) = select(
            k == 0, fetching(next_input, fetching(next_output, zero, scheduler), scheduler), zero);
        term(x, k, y, c) += across(k, tap) * (rows(x - tap, slot, c) + rows(x + tap, slot, c));

        const RDom each(0, count, "each");
        Func mixed("mixed");
        mixed(x, j, y, c) += down(each, j) * term(x, each, y, c);

        // Both kinds of row belong to one update, so that they share the terms' registers: first a
        // single group with the pivot rows, then the groups of mixed rows.
        const Expr groups = down.dim(1).extent() / group_size;
        RDom r({{0, 2},
                {0, std::max(count, group_size)},
                {0, max(groups, 1)},
                {0, 2},
                {0, row_slots.dim(0).extent()}},
               "r");
        const schedules::PhasorPasses s{count, term, mixed, sums, tap, each,
                                        r[0],  r[1], r[2],  r[3], r[4]};
        const Expr is_pivot = s.kind == 0;
        r.where(s.group < select(is_pivot, 1, groups));
        r.where(s.member < select(is_pivot, count, group_size));
        const Expr pivot_row = min(s.member, count - 1);
        const Expr mixed_row = s.group * group_size + min(s.member, group_size - 1);

        const Expr to = targets(s.side, select(is_pivot, pivot_row, count + mixed_row), s.row);
        sums(x, y, c) = Halide::undef<float>();
        sums(x, within(to, sums.dim(1)), c) +=
            select(is_pivot, term(x, pivot_row, s.row, c), mixed(x, mixed_row, s.row, c));

        whole_granules(sums);
        start_at_zero(row_slots);
        start_at_zero(targets);
        targets.dim(1).set_stride(2);
        slotted(rows);
        slotted(sums);
        for (auto* weights : {&across, &down}) {
            weights->dim(0).set_bounds(0, count).dim(1).set_min(0).set_stride(count);
        }
        constexpr int half = 20;
        schedule_with(scheduler, [&] { schedules::schedule_passes(s, parameters()); }, sums,
                      {{rows, {typical_width, typical_rows, 1}},
                       {row_slots, {typical_rows}},
                       {across, {count, half}},
                       {down, {count, (half - count) / group_size * group_size}},
                       {targets, {2, half, typical_rows}},
                       {sums, {typical_width, 2 * half + typical_rows, 1}}});
    }
};

const Listing phasor_listing("phasors", [](Library& table, const schedules::Parameters& p) {
    table.set("sweep_terms", p.sweep_terms);
    table.set("mixed_rows", p.mixed_rows);
    for (int terms = 1; terms <= p.sweep_terms; ++terms) {
        table.add("phasor_passes[" + std::to_string(terms - 1) + "]", "phasor_passes",
                  {{"terms", std::to_string(terms)}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::PhasorPasses, phasor_passes)
