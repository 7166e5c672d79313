// Keeps faint light accurate beside bright light, although a transform spreads its rounding error
// over all its results. runtime/engine/passes/ has the policy, in spikes.hpp and recomputer.hpp.
#include "generators/generator.hpp"
#include "schedules/spectra.hpp"

namespace phasorblur::generators {
namespace {

/// Non-negative floats sort as their bits do, and integer comparisons have less latency.
Expr magnitude_bits(const Expr& sample) {
    return reinterpret<int32_t>(sample) & INT32_MAX;
}

}  // namespace

/// The greatest magnitude in each cell of some rows. The last cell is shifted inwards.
class FindPeaks : public Scheduled<FindPeaks> {
public:
    Input<Buffer<float, 2>> rows{"rows"};  ///< (column, slot)
    Input<List> row_slots{"row_slots"};
    Output<Buffer<float, 1>> peaks{"peaks"};

    void generate() {
        constexpr int width = detail::surveyed_columns;
        const Var& cell = schedules::vector;
        const RDom row(0, row_slots.dim(0).extent(), "row");
        const Expr column = min(cell * width, rows.dim(0).extent() - width) + x;
        Func columns("columns");
        columns(x, cell) = 0;
        columns(x, cell) = max(columns(x, cell),
                               magnitude_bits(rows(column, within(row_slots(row), rows.dim(1)))));

        const RDom lane(0, width, "lane");
        Func peak("peak");
        peak(cell) = 0;
        peak(cell) = max(peak(cell), columns(lane, cell));
        peaks(cell) = reinterpret<float>(peak(cell));

        start_at_zero(rows);
        slotted(rows);
        start_at_zero(row_slots);
        start_at_zero(peaks);
        schedules::schedule_peaks(columns, peak, lane, peaks);
    }
};

/// Adds the light that some neighbours in a row spread.
class AddSpikes : public Scheduled<AddSpikes> {
public:
    /// What the first adds if it is 1. It is read to the left of column 0 for the others.
    Input<Buffer<float, 2>> light{"light"};
    Input<Buffer<float, 1>> values{"values"};
    Input<Buffer<float, 2>> results{"results"};
    Output<Buffer<float, 2>> output{"output"};  ///< In whole vectors and groups of rows.

    void generate() {
        const RDom spike(0, values.dim(0).extent(), "spike");
        Func sum("sum");
        sum(x, y) = results(x, y);
        sum(x, y) += values(spike) * light(x - spike, y);
        output(x, y) = sum(x, y);

        start_at_zero(light);
        start_at_zero(values);
        values.dim(0).set_stride(Expr());
        start_at_zero(results);
        start_at_zero(output);
        schedules::schedule_spikes(sum, output, parameters().lanes);
    }
};

/// The least and the greatest magnitude in some rows, which are whole granules long.
class Extremes : public Scheduled<Extremes> {
public:
    Input<Buffer<float, 2>> samples{"samples"};
    Output<Buffer<float, 1>> magnitudes{"magnitudes"};

    void generate() {
        const int width = 4 * parameters().lanes;
        const RDom r({{0, samples.dim(0).extent() / width}, {0, samples.dim(1).extent()}}, "r");
        const Expr bits = magnitude_bits(samples(r.x * width + x, r.y));
        Func partial("partial");
        partial(x) = {INT32_MAX, 0};
        partial(x) = {min(partial(x)[0], bits), max(partial(x)[1], bits)};

        const RDom lane(0, width, "lane");
        Func overall("overall");
        overall() = {INT32_MAX, 0};
        overall() = {min(overall()[0], partial(lane)[0]), max(overall()[1], partial(lane)[1])};
        magnitudes(x) = reinterpret<float>(select(x == 0, overall()[0], overall()[1]));

        start_at_zero(samples);
        magnitudes.dim(0).set_bounds(0, 2);
        schedules::schedule_extremes(partial, overall, lane, magnitudes);
    }
};

/// Marks the tiles, of one row of them, that have a result whose magnitude is under `noise_floor`.
/// That is no cause for doubt where strong samples of both signs cancel, since a direct sum would
/// round as badly.
class FindDoubtful : public Scheduled<FindDoubtful> {
public:
    Input<Buffer<float, 2>> rows{"rows"};  ///< (column, slot), from the first that is in reach.
    /// The input rows that reach the results: the kernel's height plus theirs, less one.
    Input<List> row_slots{"row_slots"};
    Input<int> half_width{"half_width"};
    Input<float> noise_floor{"noise_floor"};
    Input<Buffer<float, 2>> results{"results"};  ///< (column, row), in whole tiles.
    Output<Buffer<uint8_t, 1>> doubtful{"doubtful"};

    void generate() {
        constexpr float strong = 8;  // times the noise floor
        const int width = detail::mended_columns(parameters().lanes);
        const Var& tile = schedules::vector;
        const Expr column = tile * width + x;
        const Expr height = results.dim(1).extent();
        const RDom lane(0, width, "lane");

        const RDom row(0, height, "row");
        Func faintest("faintest");
        faintest(x, tile) = noise_floor;
        faintest(x, tile) = min(faintest(x, tile), abs(results(column, row)));
        Func any_faint("any_faint");
        any_faint(tile) = cast<bool>(false);
        any_faint(tile) = any_faint(tile) || faintest(lane, tile) < noise_floor;

        // A lattice of 5 x 5 samples, in the middle of what reaches all of a column's results,
        // stands for the rest. It is skipped by giving its loop a length of 0.
        const Expr rows_in_all = row_slots.dim(0).extent() - 2 * (height - 1);
        RDom point({{-2, 5}, {-2, 5}}, "point");
        point.where(point.y < select(any_faint(tile) && rows_in_all > 0, 3, -2));
        const Expr slot = row_slots(
            within(row_slots.dim(0).extent() / 2 + point.y * (rows_in_all / 8), row_slots.dim(0)));
        const Expr sample =
            rows(column + half_width + point.x * (half_width / 4), within(slot, rows.dim(1)));
        Func range("range");
        range(x, tile) = {0.0F, 0.0F};
        range(x, tile) = {min(range(x, tile)[0], sample), max(range(x, tile)[1], sample)};

        const Expr cancels =
            min(-range(lane, tile)[0], range(lane, tile)[1]) > strong * noise_floor;
        Func in_doubt("in_doubt");
        in_doubt(tile) = cast<bool>(false);
        in_doubt(tile) = in_doubt(tile) || (faintest(lane, tile) < noise_floor && !cancels);
        doubtful(tile) = cast<uint8_t>(in_doubt(tile));

        start_at_zero(rows);
        slotted(rows);
        start_at_zero(row_slots);
        start_at_zero(results);
        start_at_zero(doubtful);
        schedules::schedule_doubts({faintest, any_faint}, {range, in_doubt}, lane, doubtful);
    }
};

/// Recomputes, by direct convolution, the results of one tile whose magnitudes are under
/// `noise_floor`. It skips input rows that are all zeros.
class RecomputeFaint : public Scheduled<RecomputeFaint> {
public:
    /// Whether the kernel is the same to left and right. The taps are then only those up to the
    /// centre column, which is halved.
    GeneratorParam<bool> even{"even", true};

    Input<Buffer<float, 2>> rows{"rows"};  ///< These two are as in FindDoubtful.
    Input<List> row_slots{"row_slots"};
    /// (row, column), from the kernel's corner, with mended_rows - 1 rows of zeros above and below.
    Input<Buffer<float, 2>> taps{"taps"};
    Input<float> noise_floor{"noise_floor"};
    Input<Buffer<float, 2>> results{"results"};
    Output<Buffer<float, 2>> output{"output"};

    void generate() {
        const int lanes = detail::mended_columns(parameters().lanes);
        const Var j("j");
        const Expr columns = taps.dim(1).extent();
        const Expr width = even ? 2 * columns - 1 : columns;
        const auto sample = [&](const Expr& i, const Expr& row) {
            return rows(x + i, within(row_slots(row), rows.dim(1)));
        };

        const RDom stretch(0, (width + 2 * lanes - 2) / lanes, "stretch");
        Func brightest("brightest");
        brightest(x, j) = 0;
        brightest(x, j) =
            brightest(x, j) | magnitude_bits(sample(min(stretch * lanes, width - 1), j));
        const RDom lane(0, lanes, "lane");
        Func lit("lit");
        lit(j) = cast<bool>(false);
        lit(j) = lit(j) || brightest(lane, j) != 0;

        RDom tap({{0, columns}, {0, row_slots.dim(0).extent()}}, "tap");
        tap.where(tap.x < select(lit(tap.y), columns, 0));
        Expr samples = sample(tap.x, tap.y);
        if (even) samples = strict_float(samples + sample(width - 1 - tap.x, tap.y));
        Func sum("sum");
        sum(x, y) += taps(tap.y - y + detail::mended_rows - 1, tap.x) * samples;

        output(x, y) =
            select(abs(results(x, y)) < noise_floor,
                   sum(x, unsafe_promise_clamped(y, 0, detail::mended_rows - 1)), results(x, y));

        start_at_zero(rows);
        slotted(rows);
        start_at_zero(row_slots);
        start_at_zero(taps);
        start_at_zero(results);
        start_at_zero(output);
        output.dim(0).set_extent(lanes);
        schedules::schedule_recompute({{brightest, lit}, sum, output, lane, tap.x, tap.y});
    }
};

const Listing mending_listing("spectra", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const char* name : {"find_peaks", "add_spikes", "extremes", "find_doubtful"})
        table.add(name, name);
    for (const std::string even : {"false", "true"})
        table.add("recompute_faint[" + even + "]", "recompute_faint", {{"even", even}});
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindPeaks, find_peaks)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddSpikes, add_spikes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Extremes, extremes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindDoubtful, find_doubtful)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::RecomputeFaint, recompute_faint)
