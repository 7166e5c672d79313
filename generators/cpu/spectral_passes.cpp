// The convolution as a short filter down each frequency of the rows' spectra:
//
//     row ▶ transform ▶ ring of spectra ▶ filter ▶ inverse transform ▶ row
//
// A tap is the spectrum of one row of the kernel, so a sample costs the kernel's height and not its
// area. row_transforms.cpp has the transforms.
#include "generators/cpu/butterfly.hpp"
#include "schedules/spectra.hpp"

namespace phasorblur::generators {

using schedules::re_im;

class FilterSpectra : public Scheduled<FilterSpectra> {
public:
    GeneratorParam<int> kind{"kind", detail::filter_taps::real};

    /// (lane, re_im, row, vector of frequencies). Output y takes the kernel's height in rows from
    /// y.
    Input<Buffer<float, 4>> spectra{"spectra"};
    /// (lane, re_im if they are complex, row of the kernel, vector). There is an odd number of
    /// rows, of which folded taps have only those from the centre on.
    Input<Buffer<float, 4>> taps{"taps"};
    /// Of each output row, as many samples as it has floats are prefetched in both, if the filter
    /// does that.
    Input<Upcoming> next_input{"next_input"};
    Input<Upcoming> next_output{"next_output"};
    /// (lane, re_im, row, vector), as rows of the transform's input. In whole groups of rows.
    Output<Buffer<float, 4>> filtered{"filtered"};

    void generate() {
        const Var& vector = schedules::vector;
        const schedules::Parameters p = parameters();
        const bool complex = kind == detail::filter_taps::complex;
        const bool folded = kind == detail::filter_taps::folded;
        const Expr others = taps.dim(2).extent() - 1;
        const Expr first_row = folded ? y + others : y;

        const auto row = [&](const Expr& j) { return spectra(x, re_im, first_row + j, vector); };
        const auto product = [&](const Expr& j) -> Expr {
            Expr real = taps(x, 0, j, vector) * row(j);
            if (!complex) return real;
            const Expr crossed = taps(x, 1, j, vector) * spectra(x, 1 - re_im, y + j, vector);
            return select(re_im == 0, real - crossed, real + crossed);
        };
        const auto term = [&](const Expr& j) {
            return folded ? taps(x, 0, j, vector) * plus(row(-j), row(j)) : product(j);
        };

        // Neighbouring taps share most of the rows that they load, so they are taken in sets.
        const int set = folded ? p.folded_taps : complex ? 1 : 2;
        const RDom tap({{0, set}, {0, others / set}}, "tap");
        Func sum("sum");
        sum(x, re_im, y, vector) = product(0);
        const Expr j = 1 + tap.y * set + tap.x;
        sum(x, re_im, y, vector) += folded ? fetching_next_run(term(j), j) : term(j);
        if (folded && set > 1) sum(x, re_im, y, vector) += term(others - RDom(0, others % set));
        constexpr int line = 16;
        Expr result = sum(x, re_im, y, vector);
        for (const auto* rows : {&next_input, &next_output}) {
            if (p.prefetch_in_filter != 0)
                result = fetching(*rows, result, (2 * vector + re_im) * p.lanes, y);
        }
        filtered(x, re_im, y, vector) =
            select(re_im * p.lanes % line == 0, result, sum(x, re_im, y, vector));

        start_at_zero(spectra);
        start_at_zero(taps);
        start_at_zero(filtered);
        const int lanes = p.lanes;
        spectra.dim(1).set_stride(lanes).dim(2).set_stride(2 * lanes);
        taps.dim(1).set_stride(lanes).dim(2).set_stride(complex ? 2 * lanes : lanes);
        filtered.dim(0).set_extent(lanes).dim(1).set_extent(2).dim(3).set_stride(lanes);
        filtered.dim(2).set_extent(filtered.dim(2).extent() / p.filter_rows * p.filter_rows);
        schedules::schedule_filter(sum, filtered, complex, p);
    }

private:
    /// `value`, which also prefetches a row of the next run of frequencies. Folded taps start from
    /// a run's middle, where the processor does not foresee them. Groups of outputs take turns to
    /// fetch the row j above the middle, and that below.
    Expr fetching_next_run(const Expr& value, const Expr& j) {
        const schedules::Parameters p = parameters();
        if (p.prefetch_spectra == 0) return value;
        const Expr side = y / p.filter_rows % 2 * 2 - 1;
        const Expr row = y + taps.dim(2).extent() - 1 + side * j;
        const Expr floats = row * 2 * p.lanes + (schedules::vector + 1) * spectra.dim(3).stride();
        Expr fetching = value;
        for (int line = 0; line < 2 * p.lanes; line += 16) {
            const Expr bytes = (floats + line) * static_cast<int>(sizeof(float));
            fetching = schedules::prefetching(fetching, schedules::address_in(spectra, bytes), 0);
        }
        return select(re_im == 0 && y % p.filter_rows == 0, fetching, value);
    }
};

const Listing spectral_listing("spectra", [](Library& table, const schedules::Parameters& p) {
    table.set("filter_rows", p.filter_rows);
    for (int kind = 0; kind < detail::filter_taps::count; ++kind) {
        if (kind == detail::filter_taps::folded && p.folded_taps == 0) continue;
        const std::string index = std::to_string(kind);
        table.add("filter_spectra[" + index + "]", "filter_spectra", {{"kind", index}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FilterSpectra, filter_spectra)
