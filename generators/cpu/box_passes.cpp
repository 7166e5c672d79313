// The same convolution as the phasor passes, for a kernel that is mostly flat.
//
// Summing by parts turns each row of the kernel into a weighted sum of centred boxes:
//
//     Σ_i K(i, j) · row(x + i) = Σ_i (K(i, j) - K(i + 1, j)) · box(x, i),  box(x, i) = Σ_|d|≤i
//     row(x + d)
//
// The weights vanish wherever the kernel is flat, so a disc costs as much as its rim. Each box
// grows from the one before at the same pixel, so no rounding error travels along the row.
#include "generators/generator.hpp"

namespace phasorblur::generators {

class BoxPasses : public Scheduled<BoxPasses> {
public:
    Input<Planes> rows{"rows"};
    Input<List> row_slots{"row_slots"};
    /// For each group of kernel rows: (its first box, how many).
    Input<Buffer<int32_t, 2>> runs{"runs"};
    /// (kernel row, box), in whole groups of rows.
    Input<Buffer<float, 2>> weights{"weights"};
    /// (above or below, kernel row, input row): the slots added to.
    Input<Buffer<int32_t, 3>> targets{"targets"};
    Input<Upcoming> next_input{"next_input"};
    Input<Upcoming> next_output{"next_output"};
    Output<Planes> sums{"sums"};

    void generate() {
        const int group_size = parameters().box_rows;
        const schedules::Scheduler scheduler = parameters().box_scheduler;
        const Expr boxes = min(weights.dim(1).extent(), detail::most_boxes);
        const Var i("i");
        const Var j("j");

        const Expr slot = within(row_slots(y), rows.dim(1));
        const RDom wider(1, boxes - 1, "wider");
        Func box("box");
        box(x, i, y, c) = Halide::undef<float>();
        box(x, 0, y, c) =
            fetching(next_input, fetching(next_output, rows(x, slot, c), scheduler), scheduler);
        // Kept as written, only one of the two additions has to wait for the box before.
        box(x, wider, y, c) = box(x, wider - 1, y, c) +
                              strict_float(rows(x - wider, slot, c) + rows(x + wider, slot, c));

        RDom tap(0, boxes, "tap");
        tap.where(tap < runs(1, j / group_size));
        const Expr width = unsafe_promise_clamped(runs(0, j / group_size) + tap, 0, boxes - 1);
        Func filtered("filtered");
        filtered(x, j, y, c) += weights(j, width) * box(x, width, y, c);

        const RDom r(
            {{0, 2}, {0, group_size}, {0, runs.dim(1).extent()}, {0, row_slots.dim(0).extent()}},
            "r");
        const schedules::BoxPasses s{box, filtered, sums, wider, tap, r[0], r[1], r[2], r[3]};
        const Expr kernel_row = s.group * group_size + s.member;
        sums(x, y, c) = Halide::undef<float>();
        sums(x, within(targets(s.side, kernel_row, s.row), sums.dim(1)), c) +=
            filtered(x, kernel_row, s.row, c);

        slotted(rows);
        slotted(sums);
        whole_granules(sums);
        start_at_zero(row_slots);
        start_at_zero(weights);
        start_at_zero(runs);
        start_at_zero(targets);
        runs.dim(1).set_stride(2);
        targets.dim(1).set_stride(2);
        constexpr int half = 18;
        schedule_with(scheduler, [&] { schedules::schedule_passes(s, parameters()); }, sums,
                      {{rows, {typical_width, typical_rows, 1}},
                       {row_slots, {typical_rows}},
                       {runs, {2, half / group_size}},
                       {weights, {half, half}},
                       {targets, {2, half, typical_rows}},
                       {sums, {typical_width, 2 * half + typical_rows, 1}}});
    }
};

const Listing box_listing("boxes", [](Library& table, const schedules::Parameters& p) {
    table.set("box_rows", p.box_rows);
    table.add("box_passes", "box_passes");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::BoxPasses, box_passes)
