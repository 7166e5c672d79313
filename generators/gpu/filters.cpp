// The passes and the resamplers on a device.
//
// They are the sums of ../cpu/phasor_passes.cpp and resample.cpp, from the same plan, written from
// each output's side. A processor adds a row to its neighbours so as to keep one small ring;
// thousands of threads doing that would race, and have a tall band at hand anyway.
#include "generators/gpu/stage.hpp"

namespace phasorblur::generators {

class DevicePasses : public DeviceStage<DevicePasses> {
public:
    Input<Planes> padded{"padded"};
    /// (distance, term). Distance 0 is met from both sides, so its weights are halved.
    Input<Buffer<float, 2>> across{"across"};
    /// (tap, chunk, term): each filter from top to bottom, cut into chunks that fit shared memory.
    Input<Buffer<float, 3>> down{"down"};
    Output<Planes> sums{"sums"};  ///< Whole tiles, with (0, 0) at the first tap of `padded`.

    void generate() {
        const Var k("k");
        const Var chunk("chunk");
        const Expr half = across.dim(0).max();
        const Expr chunk_taps = min(down.dim(0).extent(), detail::device_chunk_taps);

        const RDom distance(0, half + 1, "distance");
        const Expr row = y + chunk * chunk_taps;
        Func row_sum("row_sum");
        row_sum(x, y, c, k, chunk) += across(distance, k) * (padded(x + half - distance, row, c) +
                                                             padded(x + half + distance, row, c));
        Func term("term");
        term(x, y, c, k, chunk) = row_sum(x, y, c, k, chunk);

        const RDom tap(0, chunk_taps, "tap");
        Func column_sum("column_sum");
        column_sum(x, y, c, k, chunk) += down(tap, chunk, k) * term(x, y + tap, c, k, chunk);

        const RDom part(0, down.dim(1).extent(), 0, down.dim(2).extent(), "part");
        Func total("total");
        total(x, y, c) += column_sum(x, y, c, part.y, part.x);
        sums(x, y, c) = total(x, y, c);

        start_at_zero(padded);
        start_at_zero(across);
        start_at_zero(down);
        start_at_zero(sums);
        schedules::gpu::schedule_passes(
            {row_sum, term, column_sum, total, sums, distance, tap, part.x, part.y});
        schedules::gpu::mend(get_pipeline());
    }
};

/// Each output is a weighted sum of inputs along one direction. The weights repeat, and each time
/// that they do, the inputs have moved on by `step`. Rows are in a ring, where the vertical one
/// reads and the horizontal one writes.
class DeviceResample : public Bordered<DeviceResample> {
public:
    GeneratorParam<bool> vertical{"vertical", false};

    Input<int> phase{"phase"};  ///< Output 0's place among the weights.
    Input<int> step{"step"};
    Input<int> first_row{"first_row"};           ///< In the ring.
    Input<Buffer<float, 2>> weights{"weights"};  ///< (phase, tap)
    Input<Planes> input{"input"};
    Output<Planes> output{"output"};

    void generate() {
        const RDom tap(0, weights.dim(1).extent(), "tap");
        const Expr phases = weights.dim(0).extent();
        const Expr along = (vertical ? y : x) + phase;
        const auto [index, exists] = source_of(along * step / phases - phase * step / phases + tap);
        const Expr value = vertical ? input(min(x, input.dim(0).max()),
                                            (first_row + index) % input.dim(1).extent(), c)
                                    : input(index, y, c);
        Func total("total");
        total(x, y, c) += weights(along % phases, tap) * select(exists, value, 0.0F);

        start_at_zero(weights);
        start_at_zero(input);
        const Expr rows = output.dim(1).extent();
        write(
            output,
            {output.dim(0).extent(), vertical ? rows : input.dim(1).extent(),
             input.dim(2).extent()},
            [&](const Expr& row) { return vertical ? row : (first_row + row) % rows; }, 0, total);
    }
};

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::DevicePasses, device_passes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::DeviceResample, device_resample)
