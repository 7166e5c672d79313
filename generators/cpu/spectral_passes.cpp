// The convolution as a short filter down each frequency of the rows' spectra:
//
//     row ▶ transform ▶ ring of spectra ▶ filter ▶ inverse transform ▶ row
//
// A tap is the spectrum of one row of the kernel, so a sample costs the kernel's height and not its
// area. row_transforms.cpp has the transforms.
#include "generators/generator.hpp"
#include "schedules/spectra.hpp"

namespace phasorblur::generators {

using schedules::re_im;

class FilterSpectra : public Scheduled<FilterSpectra> {
public:
    /// Whether the kernel is the same to left and right. Its rows' spectra are then real.
    GeneratorParam<bool> even{"even", true};

    /// (lane, re_im, row, vector of frequencies). Output y takes the kernel's height in rows from
    /// y.
    Input<Buffer<float, 4>> spectra{"spectra"};
    /// (lane, re_im unless even, row of the kernel, vector). There is an odd number of rows.
    Input<Buffer<float, 4>> taps{"taps"};
    /// (lane, re_im, row, vector), as rows of the transform's input. In whole groups of rows.
    Output<Buffer<float, 4>> filtered{"filtered"};

    void generate() {
        const Var& vector = schedules::vector;
        const int lanes = parameters().lanes;
        const auto product = [&](const Expr& j) -> Expr {
            Expr real = taps(x, 0, j, vector) * spectra(x, re_im, y + j, vector);
            if (even) return real;
            const Expr crossed = taps(x, 1, j, vector) * spectra(x, 1 - re_im, y + j, vector);
            return select(re_im == 0, real - crossed, real + crossed);
        };
        const RDom tap(1, taps.dim(2).extent() / 2 * 2, "tap");
        Func sum("sum");
        sum(x, re_im, y, vector) = product(0);
        sum(x, re_im, y, vector) += product(tap);
        filtered(x, re_im, y, vector) = sum(x, re_im, y, vector);

        start_at_zero(spectra);
        start_at_zero(taps);
        start_at_zero(filtered);
        spectra.dim(1).set_stride(lanes).dim(2).set_stride(2 * lanes);
        taps.dim(1).set_stride(lanes).dim(2).set_stride(even ? lanes : 2 * lanes);
        const int group = parameters().filter_rows;
        filtered.dim(0).set_extent(lanes).dim(1).set_extent(2).dim(3).set_stride(lanes);
        filtered.dim(2).set_extent(filtered.dim(2).extent() / group * group);
        schedules::schedule_filter(sum, tap, filtered, even, parameters());
    }
};

/// The least and the greatest magnitude in some rows, which are whole granules long.
class Extremes : public Scheduled<Extremes> {
public:
    Input<Buffer<float, 2>> samples{"samples"};
    Output<Buffer<float, 1>> magnitudes{"magnitudes"};

    void generate() {
        // Non-negative floats sort as their bits do, and integer comparisons have less latency.
        const int width = 4 * parameters().lanes;
        const RDom r({{0, samples.dim(0).extent() / width}, {0, samples.dim(1).extent()}}, "r");
        const Expr bits = reinterpret<int32_t>(samples(r.x * width + x, r.y)) & INT32_MAX;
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

/// Recomputes, by direct convolution, the results whose magnitudes are under `noise_floor`. It
/// skips tiles that have no such result, and input rows that are all zeros.
class RecomputeFaint : public Scheduled<RecomputeFaint> {
public:
    /// As the filter's. The taps are then only those up to the centre column, which is halved.
    GeneratorParam<bool> even{"even", true};

    Input<Planes> rows{"rows"};
    /// The input rows that reach the tile: the kernel's height plus the tile's, less one.
    Input<List> row_slots{"row_slots"};
    /// (row, column), from the kernel's corner, with recomputed_rows - 1 rows of zeros above and
    /// below.
    Input<Buffer<float, 2>> taps{"taps"};
    Input<float> noise_floor{"noise_floor"};
    /// (column, row), in whole tiles. Rows past its extent are read, but never trigger recomputing.
    Input<Buffer<float, 2>> results{"results"};
    /// The same memory, as (lane, tile, row).
    Output<Buffer<float, 3>> output{"output"};

    void generate() {
        const int lanes = 2 * parameters().lanes;
        const Var& tile = schedules::vector;
        const Var j("j");
        const Expr columns = taps.dim(1).extent();
        const Expr width = even ? 2 * columns - 1 : columns;
        const Expr column = tile * lanes + x;
        const auto sample = [&](const Expr& i, const Expr& row) {
            return rows(column + i, within(row_slots(row), rows.dim(1)), 0);
        };

        const RDom row(0, results.dim(1).extent(), "row");
        Func faintest("faintest");
        faintest(x, tile) = noise_floor;
        faintest(x, tile) = min(faintest(x, tile), abs(results(column, row)));

        const RDom lane(0, lanes, "lane");
        Func any_faint("any_faint");
        any_faint(tile) = cast<bool>(false);
        any_faint(tile) = any_faint(tile) || faintest(lane, tile) < noise_floor;

        const RDom stretch(0, (width + 2 * lanes - 2) / lanes, "stretch");
        Func brightest("brightest");
        brightest(x, j, tile) = 0.0F;
        brightest(x, j, tile) =
            max(brightest(x, j, tile), abs(sample(min(stretch * lanes, width - 1), j)));

        Func lit("lit");
        lit(j, tile) = cast<bool>(false);
        lit(j, tile) = lit(j, tile) || brightest(lane, j, tile) > 0;

        // Tiles and rows are skipped by giving their loops a length of 0.
        const Expr height = row_slots.dim(0).extent();
        RDom tap({{0, columns}, {0, height}}, "tap");
        tap.where(tap.y < select(any_faint(tile), height, 0));
        tap.where(tap.x < select(lit(tap.y, tile), columns, 0));
        Expr samples = sample(tap.x, tap.y);
        if (even) samples = strict_float(samples + sample(width - 1 - tap.x, tap.y));
        Func sum("sum");
        sum(x, y, tile) += taps(tap.y - y + detail::recomputed_rows - 1, tap.x) * samples;

        const Expr result = results(column, y);
        output(x, tile, y) = select(abs(result) < noise_floor, sum(x, y, tile), result);

        slotted(rows);
        start_at_zero(row_slots);
        start_at_zero(taps);
        start_at_zero(results);
        start_at_zero(output);
        output.dim(0).set_extent(lanes).dim(1).set_stride(lanes);
        output.dim(2).set_extent(detail::recomputed_rows);
        schedules::schedule_recompute(
            {faintest, any_faint, brightest, lit, sum, output, lane, tap.x, tap.y});
    }
};

const Listing spectral_listing("spectra", [](Library& table, const schedules::Parameters& p) {
    table.set("filter_rows", p.filter_rows);
    table.add("extremes", "extremes");
    for (const std::string even : {"false", "true"}) {
        table.add("filter_spectra[" + even + "]", "filter_spectra", {{"even", even}});
        table.add("recompute_faint[" + even + "]", "recompute_faint", {{"even", even}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FilterSpectra, filter_spectra)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Extremes, extremes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::RecomputeFaint, recompute_faint)
