// The convolution as a product of 2-D spectra, a patch at a time:
//
//     rows ▶ transforms ▶ split ▶ … ▶ multiply ▶ … ▶ join ▶ inverse transforms ▶ rows
//
// These are the transforms down the columns. A run is one vector of frequencies in all the patch's
// rows, indexed (lane, re_im, row), so nothing is shuffled. The forward transform is by decimation
// in frequency, and the inverse by decimation in time, both in place. The spectra of the run and of
// the taps both stay in digit-reversed order. A run must be aligned as a vector is.
#include "generators/cpu/butterfly.hpp"
#include "schedules/spectra.hpp"

namespace phasorblur::generators {
namespace {

using Run = Halide::Buffer<float, 3>;

/// The rows of a run that one butterfly takes.
class Legs {
public:
    Legs(const Expr& first, const Expr& stride, int radix) {
        for (int k = 0; k < radix; ++k) rows_.push_back(first + k * stride);
    }

    [[nodiscard]] std::vector<Complex> in(const Func& run) const {
        std::vector<Complex> values;
        values.reserve(rows_.size());
        for (const Expr& row : rows_) values.push_back({run(x, 0, row), run(x, 1, row)});
        return values;
    }

    /// All are worked out before any is stored.
    void replace(const Func& run, const std::vector<Complex>& values) const {
        std::vector<Expr> re_ims, rows, floats;
        for (std::size_t k = 0; k < rows_.size(); ++k) {
            re_ims.insert(re_ims.end(), {0, 1});
            rows.insert(rows.end(), 2, rows_[k]);
            floats.insert(floats.end(), {values[k].re, values[k].im});
        }
        run(x, Halide::scatter(re_ims), Halide::scatter(rows)) = Halide::gather(floats);
    }

private:
    std::vector<Expr> rows_;
};

/// Swaps real and imaginary parts. Done before and after a transform, it gives the inverse times
/// the length.
std::vector<Complex> swapped(std::vector<Complex> values) {
    for (Complex& value : values) std::swap(value.re, value.im);
    return values;
}

template <typename Buffer>
void declare_run(Buffer& run, int lanes) {
    start_at_zero(run);
    run.dim(0).set_extent(lanes).dim(1).set_extent(2).set_stride(lanes).dim(2).set_stride(2 *
                                                                                          lanes);
}

}  // namespace

/// One pass of radix 4, or the one that undoes it.
class SplitColumns : public Scheduled<SplitColumns> {
public:
    GeneratorParam<bool> undo{"undo", false};

    /// (6, quarter): the twiddle factors of the last three legs, which lie a quarter apart.
    Input<Buffer<float, 2>> twiddles{"twiddles"};
    /// Each butterfly prefetches the next `prefetch_bytes` from here on: at most two cache lines.
    Input<const void*> upcoming{"upcoming"};
    Input<int> prefetch_bytes{"prefetch_bytes"};
    Output<Run> run{"run"};

    void generate() {
        run(x, schedules::re_im, y) = Halide::undef<float>();
        const Expr quarter = twiddles.dim(1).extent();
        const RDom r({{0, quarter}, {0, run.dim(2).extent() / (4 * quarter)}}, "r");
        const auto twiddled = [&](std::vector<Complex> values) {
            for (int k = 1; k < 4; ++k)
                values[k] = values[k] * Complex{twiddles(2 * k - 2, r.x), twiddles(2 * k - 1, r.x)};
            return values;
        };
        const Legs legs(4 * quarter * r.y + r.x, quarter, 4);
        std::vector<Complex> values = undo ? swapped(butterfly(twiddled(swapped(legs.in(run)))))
                                           : twiddled(butterfly(legs.in(run)));
        if (parameters().prefetch_rows > 0) {
            const Expr bytes = (quarter * r.y + r.x) * prefetch_bytes;
            values[0] = {schedules::prefetching(values[0].re, upcoming, bytes),
                         schedules::prefetching(values[0].im, upcoming, bytes + 64)};
        }
        legs.replace(run, values);

        start_at_zero(twiddles);
        twiddles.dim(1).set_stride(6);
        declare_run(run, parameters().lanes);
        schedules::schedule_column_pass(run);
    }
};

/// The last pass, the product with the taps, and the first pass back.
class MultiplyColumns : public Scheduled<MultiplyColumns> {
public:
    GeneratorParam<int> radix{"radix", 4};
    /// Without this it stops after the last pass, which is how the taps are made.
    GeneratorParam<bool> multiplies{"multiplies", true};

    Output<Run> run{"run"};

    void configure() {
        if (multiplies) taps_ = add_input<Run>("taps");
    }

    void generate() {
        run(x, schedules::re_im, y) = Halide::undef<float>();
        const RDom group(0, run.dim(2).extent() / radix, "group");
        const Legs legs(group * radix, 1, radix);
        std::vector<Complex> values = butterfly(legs.in(run));
        if (multiplies) {
            const std::vector<Complex> taps = legs.in(*taps_);
            for (int k = 0; k < radix; ++k) values[k] = values[k] * taps[k];
            values = swapped(butterfly(swapped(values)));
            declare_run(*taps_, parameters().lanes);
        }
        legs.replace(run, values);

        declare_run(run, parameters().lanes);
        schedules::schedule_column_pass(run);
    }

private:
    Input<Run>* taps_ = nullptr;
};

/// Adds to `sums` the inputs whose magnitudes are above `least`, and at most `most`.
class AddInRange : public Scheduled<AddInRange> {
public:
    Input<Buffer<float, 1>> input{"input"};
    Input<float> least{"least"};
    Input<float> most{"most"};
    Input<Buffer<float, 1>> sums{"sums"};
    Output<Buffer<float, 1>> output{"output"};

    void generate() {
        output(x) =
            sums(x) + select(abs(input(x)) > least && abs(input(x)) <= most, input(x), 0.0F);

        start_at_zero(input);
        start_at_zero(sums);
        start_at_zero(output);
        schedules::schedule_add_in_range(output, parameters());
    }
};

const Listing fourier_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("split_columns", "split_columns");
    table.add("join_columns", "split_columns", {{"undo", "true"}});
    for (std::size_t i = 0; i < detail::middle_radices.size(); ++i) {
        const std::string index = "[" + std::to_string(i) + "]";
        const std::string radix = std::to_string(detail::middle_radices[i]);
        table.add("multiply_columns" + index, "multiply_columns", {{"radix", radix}});
        table.add("last_column_pass" + index, "multiply_columns",
                  {{"radix", radix}, {"multiplies", "false"}});
    }
    table.add("add_in_range", "add_in_range");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::SplitColumns, split_columns)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MultiplyColumns, multiply_columns)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddInRange, add_in_range)
