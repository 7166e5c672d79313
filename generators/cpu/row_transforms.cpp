// Short discrete Fourier transforms along rows, by Stockham's algorithm.
//
// Each pass combines `radix` values that lie a `radix`th of the length apart, multiplies the
// results by their twiddle factors, and interleaves them in runs of `stride`. The next pass has
// `radix` times that stride, and the last leaves the spectrum in order. Neighbouring samples go
// through the same arithmetic, so they are a vector's lanes, and only the runs shorter than a
// vector need shuffles.
//
// With real and imaginary parts exchanged on both sides, the same pipeline is the inverse, times
// the length.
#include <functional>

#include "contract/twiddles.hpp"
#include "generators/cpu/butterfly.hpp"
#include "schedules/spectra.hpp"

namespace phasorblur::generators {
namespace {

using schedules::leg;
using schedules::re_im;
using schedules::vector;

std::vector<detail::TransformPass> passes_of(int length, int lanes) {
    std::vector<detail::TransformPass> passes = {{length, lanes}};
    while (!passes.back().is_last()) passes.push_back(passes.back().next());
    return passes;
}

}  // namespace

class Transform : public Scheduled<Transform> {
public:
    GeneratorParam<int> length{"length", 256};

    /// (sample, slot, real or imaginary part)
    Input<Planes> input{"input"};
    Input<List> slots{"slots"};
    /// From twiddles_for().
    Input<Buffer<float, 1>> twiddles{"twiddles"};
    /// Twice the length is prefetched of each row.
    Input<Upcoming> upcoming{"upcoming"};
    /// (lane, vector of frequencies, re_im, row), with any strides but the first.
    Output<Buffer<float, 4>> output{"output"};

    void generate() {
        const int lanes = parameters().lanes;
        const detail::RunOrder order(lanes);
        std::vector<schedules::FourierPass> passes;
        Values values = [&](const Expr& i) {
            return input(i, within(slots(y), input.dim(1)), re_im);
        };

        int iterations = 0;
        for (const detail::TransformPass& shape : passes_of(length, lanes)) {
            const int radix = shape.radix();
            const int stride = shape.stride;
            const std::string name = std::to_string(stride);
            schedules::FourierPass pass{radix, stride, Func("legs_" + name), Func("sums_" + name),
                                        Func("runs_" + name)};
            pass.legs(x, leg, re_im, vector, y) = values(x + vector * lanes + length / radix * leg);
            pass.sums(x, leg, re_im, vector, y) =
                fetching_chunk(twiddled_butterfly(pass, shape), iterations);
            iterations += shape.vectors();

            if (stride == 1) {
                pass.runs(x, vector, re_im, y) =
                    pass.sums(order.run_at(x / radix), x % radix, re_im, vector, y);
                values = [=](const Expr& i) {
                    return pass.runs(i % (radix * lanes), i / (radix * lanes), re_im, y);
                };
            } else {
                values = [=](const Expr& i) {
                    const Expr run = i / (stride * radix);
                    const Expr from =
                        i % stride + stride * (stride == 4 ? order.position_of(run) : run);
                    return pass.sums(from % lanes, i / stride % radix, re_im, from / lanes, y);
                };
            }
            passes.push_back(pass);
        }
        const int vectors = passes.back().stride / lanes;
        const RDom last({{0, passes.back().radix}, {0, vectors}}, "last");
        output(x, vector, re_im, y) = Halide::undef<float>();
        output(x, last.x * vectors + last.y, re_im, y) =
            passes.back().sums(x, last.x, re_im, last.y, y);

        slotted(input);
        start_at_zero(slots);
        start_at_zero(twiddles);
        twiddles.set_host_alignment(detail::twiddle_alignment);
        start_at_zero(output);
        output.dim(0).set_extent(lanes).dim(1).set_extent(length / lanes).dim(2).set_extent(2);
        schedules::schedule_transform(passes, output, last, length, parameters());
    }

private:
    /// A pass's input, by its index.
    using Values = std::function<Expr(const Expr&)>;

    /// An output of a butterfly, times its twiddle factor.
    [[nodiscard]] Expr twiddled_butterfly(const schedules::FourierPass& pass,
                                          const detail::TransformPass& shape) const {
        std::vector<Complex> legs(pass.radix);
        for (int k = 0; k < pass.radix; ++k)
            legs[k] = {pass.legs(x, k, 0, vector, y), pass.legs(x, k, 1, vector, y)};
        std::vector<Complex> sums = butterfly(legs);

        if (!shape.is_last()) {
            const Expr lane = shape.factor_lanes() > 1 ? Expr(x) : 0;
            for (int k = 1; k < pass.radix; ++k) {
                const auto factor = [&](int which) {
                    return twiddles(shape.factor_at(Expr(vector), k, which) + lane);
                };
                sums[k] = sums[k] * Complex{factor(0), factor(1)};
            }
        }
        std::vector<Expr> outputs(pass.radix);
        for (int k = 0; k < pass.radix; ++k)
            outputs[k] = select(re_im == 0, sums[k].re, sums[k].im);
        return mux(leg, outputs);
    }

    /// `value`, which also prefetches a chunk of a row. Memory keeps up only if the prefetches are
    /// spread evenly over the iterations of all passes.
    Expr fetching_chunk(const Expr& value, int iterations_before) {
        if (parameters().prefetch_rows == 0) return value;
        upcoming.dim(0).set_stride(Expr());
        int iterations = 0;
        for (const auto& shape : passes_of(length, parameters().lanes))
            iterations += shape.vectors();
        const int chunk = (2 * length + iterations - 1) / iterations;
        constexpr int line = 16;
        Expr fetching = value;
        for (int i = 0; i < chunk; i += line) {
            const Expr sample = (iterations_before + vector) * chunk + i;
            const Expr bytes = sample * upcoming.dim(0).stride() + y * upcoming.dim(1).stride();
            fetching = schedules::prefetching(fetching, schedules::address_in(upcoming, bytes), 0);
        }
        return select(leg == 0 && re_im == 0, fetching, value);
    }
};

const Listing transform_listing("spectra", [](Library& table, const schedules::Parameters& p) {
    table.include("contract/twiddles.hpp");
    for (std::size_t i = 0; i < detail::transform_lengths.size(); ++i) {
        const std::string index = "[" + std::to_string(i) + "]";
        const std::string length = std::to_string(detail::transform_lengths[i]);
        table.add("transforms" + index, "transform", {{"length", length}});
        table.set("twiddles" + index,
                  "twiddles_for<" + length + ", " + std::to_string(p.lanes) + ">");
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Transform, transform)
