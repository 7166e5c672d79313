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
        const auto twiddled = [&](Values values) {
            for (int k = 1; k < 4; ++k)
                values[k] = values[k] * Complex{twiddles(2 * k - 2, r.x), twiddles(2 * k - 1, r.x)};
            return values;
        };
        const Legs legs(4 * quarter * r.y + r.x, quarter, 4);
        Values values = undo ? swapped(butterfly(twiddled(swapped(legs.in(run)))))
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
        Values values = butterfly(legs.in(run));
        if (multiplies) {
            const Values taps = legs.in(*taps_);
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

/// Replaces each value by its candidate, if that is within `tolerance` of it.
class TakeIfNear : public Scheduled<TakeIfNear> {
public:
    Input<Buffer<float, 1>> candidates{"candidates"};
    Input<float> tolerance{"tolerance"};
    Input<Buffer<float, 1>> values{"values"};
    Output<Buffer<float, 1>> output{"output"};

    void generate() {
        output(x) = select(abs(candidates(x) - values(x)) <= tolerance, candidates(x), values(x));

        start_at_zero(candidates);
        start_at_zero(values);
        start_at_zero(output);
        schedules::schedule_take_if_near(output, parameters().lanes);
    }
};

const Listing fourier_listing("spectra", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("split_columns", "split_columns");
    table.add("join_columns", "split_columns", {{"undo", "true"}});
    for (std::size_t i = 0; i < detail::radices.size(); ++i) {
        const std::string index = "[" + std::to_string(i) + "]";
        const std::string radix = std::to_string(detail::radices[i]);
        table.add("multiply_columns" + index, "multiply_columns", {{"radix", radix}});
        table.add("last_column_pass" + index, "multiply_columns",
                  {{"radix", radix}, {"multiplies", "false"}});
    }
    table.add("take_if_near", "take_if_near");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::SplitColumns, split_columns)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MultiplyColumns, multiply_columns)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::TakeIfNear, take_if_near)
