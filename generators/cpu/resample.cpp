// Changing the rate. Decimation and interpolation, by any ratio, are both products with a banded
// matrix, which the runtime supplies.
#include <cfloat>

#include "generators/generator.hpp"

namespace phasorblur::generators {

/// Each output row is a weighted sum of the input rows.
class MixRows : public Scheduled<MixRows> {
public:
    /// Adds to the output, so that a decimator need not keep its input.
    GeneratorParam<bool> add{"add", false};

    Input<Planes> input{"input"};
    Input<List> input_slots{"input_slots"};
    Input<Buffer<float, 2>> weights{"weights"};  ///< (output row, input row)
    /// (begin or end, group of output rows): the input rows outside which its weights are zero.
    Input<Buffer<int32_t, 2>> spans{"spans"};
    Input<List> output_slots{"output_slots"};  ///< In whole groups of rows.
    Input<int> begun{"begun"};  ///< If it adds, the output rows from this one on start at zero.
    /// Otherwise the results are multiplied by this, as far as they then stay finite.
    Input<float> gain{"gain"};
    /// A row of it is prefetched for each input row if it adds, and else for each output row.
    Input<Upcoming> upcoming{"upcoming"};
    Output<Planes> output{"output"};

    void generate() {
        const int group = parameters().resample_rows;
        const schedules::Scheduler scheduler = parameters().resample_scheduler;
        const Var member("member");
        Func sample("sample");
        const Expr stored = input(x, within(input_slots(y), input.dim(1)), c);
        sample(x, y, c) = add ? fetching(upcoming, stored, scheduler) : stored;
        Func zero("zero");
        zero(x, y, c) = add ? 0.0F : fetching(upcoming, 0.0F, scheduler);

        RDom tap(0, input_slots.dim(0).extent(), "tap");
        tap.where(spans(0, y) <= tap && tap < spans(1, y));
        Func total("total");
        total(x, member, y, c) = zero(x, y * group + member, c);
        total(x, member, y, c) += weights(y * group + member, tap) * sample(x, tap, c);

        const RDom row({{0, group}, {0, output_slots.dim(0).extent() / group}}, "row");
        const Expr slot = within(output_slots(row.y * group + row.x), output.dim(1));
        const Expr mixed = total(x, row.x, row.y, c);
        output(x, y, c) = Halide::undef<float>();
        output(x, slot, c) =
            add ? select(row.y * group + row.x < begun, output(x, slot, c) + mixed, mixed)
                : clamp(mixed, -FLT_MAX / gain, FLT_MAX / gain) * gain;

        slotted(input);
        slotted(output);
        whole_granules(output);
        start_at_zero(weights);
        start_at_zero(spans);
        spans.dim(1).set_stride(2);
        for (auto* list : {&input_slots, &output_slots}) start_at_zero(*list);
        begun.set_estimate(typical_rows / 2);
        gain.set_estimate(1);
        schedule_with(scheduler,
                      [&] {
                          schedules::schedule_rows({total, output, tap, row.x}, row.y, sample, zero,
                                                   parameters());
                      },
                      output,
                      {{input, {typical_width, typical_rows, 1}},
                       {input_slots, {typical_rows}},
                       {weights, {typical_rows, typical_rows}},
                       {spans, {2, typical_rows / group}},
                       {output_slots, {typical_rows}},
                       {output, {typical_width, typical_rows, 1}}});
    }
};

/// Each output column of a band is a weighted sum of input columns. A block of neighbouring outputs
/// shares one run of inputs, with zero weights where an output does not reach. That wastes
/// multiplications, but needs no shuffle or gather whatever the ratio.
class MixColumns : public Scheduled<MixColumns> {
public:
    Input<Planes> input{"input"};
    Input<List> input_slots{"input_slots"};
    Input<Buffer<float, 3>> weights{"weights"};  ///< (output in the block, input in the run, phase)
    Input<List> firsts{"firsts"};                ///< Where each block's run starts.
    Input<List> phases{"phases"};                ///< Which weights each block takes.
    Input<List> output_slots{"output_slots"};
    Output<Planes> output{"output"};

    void generate() {
        const int block_size = parameters().column_block * parameters().lanes;
        const RDom tap(0, weights.dim(1).extent(), "tap");
        const Expr block = x / block_size;
        Func total("total");
        total(x, y, c) += weights(x % block_size, tap, within(phases(block), weights.dim(2))) *
                          input(within(firsts(block) + tap, input.dim(0)),
                                within(input_slots(y), input.dim(1)), c);

        const RDom row(0, detail::low_band_rows, "row");
        output(x, y, c) = Halide::undef<float>();
        output(x, within(output_slots(row), output.dim(1)), c) = total(x, row, c);

        slotted(input);
        slotted(output);
        whole_granules(output);
        start_at_zero(weights);
        weights.dim(1).set_stride(block_size);
        for (auto* list : {&input_slots, &firsts, &phases, &output_slots}) start_at_zero(*list);
        schedule_with(parameters().resample_scheduler,
                      [&] {
                          schedules::schedule_columns({total, output, tap, row}, parameters());
                      },
                      output,
                      {{input, {typical_width, typical_rows, 1}},
                       {input_slots, {typical_rows}},
                       {weights, {block_size, block_size + 4, 4}},
                       {firsts, {typical_width / block_size}},
                       {phases, {typical_width / block_size}},
                       {output_slots, {typical_rows}},
                       {output, {typical_width, typical_rows, 1}}});
    }
};

const Listing resampling_listing("resampling", [](Library& table, const schedules::Parameters& p) {
    table.set("resample_rows", p.resample_rows);
    table.set("column_block", p.column_block * p.lanes);
    table.add("mix_rows", "mix_rows");
    table.add("add_mixed_rows", "mix_rows", {{"add", "true"}});
    table.add("mix_columns", "mix_columns");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::MixRows, mix_rows)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MixColumns, mix_columns)
