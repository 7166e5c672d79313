// The passes and the resamplers on a device.
//
// They compute the same sums as ../cpu/phasor_passes.cpp and resample.cpp, from the same plan, but
// gather rather than scatter. A CPU scatters each row into its neighbours to keep one small ring.
// Thousands of threads doing that would race, and they have a tall band in memory anyway.
#include "generators/gpu/stage.hpp"

namespace phasorblur::generators {

class DevicePasses : public DeviceStage<DevicePasses> {
public:
    Input<Planes> padded{"padded"};
    /// (distance, term). Distance 0 is applied on both sides, so its weights are halved.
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

        const RDom piece(0, down.dim(1).extent(), 0, down.dim(2).extent(), "piece");
        Func total("total");
        total(x, y, c) += column_sum(x, y, c, piece.y, piece.x);
        sums(x, y, c) = total(x, y, c);

        start_at_zero(padded);
        start_at_zero(across);
        start_at_zero(down);
        start_at_zero(sums);
        schedules::gpu::schedule_passes(
            {row_sum, term, column_sum, total, sums, distance, tap, piece.x, piece.y});
        schedules::gpu::work_around_halide_bugs(get_pipeline());
    }
};

/// Each output is a weighted sum of inputs along one direction. The weights are periodic, and each
/// period advances the inputs by `step`. The vertical resampler reads its rows from a ring, and the
/// horizontal one writes them to it.
class DeviceResample : public Bordered<DeviceResample> {
public:
    GeneratorParam<bool> vertical{"vertical", false};

    Input<int> phase{"phase"};  ///< The phase of output 0.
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
