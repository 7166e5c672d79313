// The convolution of a narrow kernel, tap by tap.
//
// The kernel is symmetric both ways, so each tap serves four samples. The rows above and below are
// added before they are weighted by the kernel's columns, and those columns' sums are then added
// from both sides:
//
//     column(x, i) = Σ_j K(i, j) · (row(x, y - j) + row(x, y + j))
//     result(x)    = Σ_i column(x - i, i) + column(x + i, i)
//
// Unlike the phasor passes it writes each result once, which at this size matters most.
#include "generators/generator.hpp"

namespace phasorblur::generators {

class DirectPasses : public Scheduled<DirectPasses> {
public:
    GeneratorParam<int> reach{"reach", 2};

    Input<Planes> rows{"rows"};
    /// Output y takes the kernel's height in rows from y.
    Input<List> row_slots{"row_slots"};
    Input<int> half_height{"half_height"};
    /// (column, row), from the kernel's centre to `reach`. Zeros fill it out.
    Input<Buffer<float, 2>> taps{"taps"};
    Input<List> output_slots{"output_slots"};
    Input<Upcoming> next_input{"next_input"};
    Input<Upcoming> next_output{"next_output"};
    Output<Planes> output{"output"};

    void generate() {
        const int half = reach;
        const Var i("i");
        // Its x counts from the first column that is read.
        const auto row = [&](int j) {
            const Expr slot = row_slots(y + half_height + clamp(j, -half_height, half_height));
            return rows(x - half, within(slot, rows.dim(1)), c);
        };
        Func weights("weights");
        weights(x) = taps(min(x, (half + 1) * (half + 1) - 1), 0);
        const auto tap = [&](int j) { return weights(j * (half + 1) + i); };
        Expr weighted = tap(0) * row(0);
        for (int j = 1; j <= half; ++j) weighted += tap(j) * strict_float(row(-j) + row(j));
        Func column("column");
        column(x, i, y, c) = weighted;

        constexpr auto manual = schedules::Scheduler::manual;
        Expr sum =
            fetching(next_input, fetching(next_output, column(x + half, 0, y, c), manual), manual);
        for (int k = 1; k <= half; ++k)
            sum += column(x + half - k, k, y, c) + column(x + half + k, k, y, c);
        Func result("result");
        result(x, y, c) = sum;

        const RDom r(0, output_slots.dim(0).extent(), "r");
        output(x, y, c) = Halide::undef<float>();
        output(x, within(output_slots(r), output.dim(1)), c) = result(x, r, c);

        slotted(rows);
        slotted(output);
        whole_granules(output);
        start_at_zero(row_slots);
        start_at_zero(output_slots);
        taps.dim(0).set_bounds(0, half + 1).dim(1).set_bounds(0, half + 1).set_stride(half + 1);
        const schedules::DirectPasses stages{weights, column, output, r};
        schedules::schedule_passes(stages, parameters());
    }
};

const Listing direct_listing("direct", [](Library& table, const schedules::Parameters& /*p*/) {
    for (int half = 0; half <= detail::longest_direct_half; ++half) {
        table.add("direct_passes[" + std::to_string(half) + "]", "direct_passes",
                  {{"reach", std::to_string(half)}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::DirectPasses, direct_passes)
