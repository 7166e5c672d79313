// Short discrete Fourier transforms along rows, in place.
//
// The forward transform is by decimation in frequency. Each pass combines `radix` values that lie a
// `radix`th of its length apart, and multiplies the results by their twiddle factors. That leaves
// `radix` shorter transforms. Neighbouring samples go through the same arithmetic, so they are a
// vector's lanes. Only the last passes, within a vector, need shuffles.
//
// A convolution does not care how its frequencies are ordered, so they stay as the passes leave
// them. The inverse runs the same passes backwards, with real and imaginary parts swapped at both
// ends. It is not divided by the length.
#include "contract/twiddles.hpp"
#include "generators/cpu/butterfly.hpp"
#include "schedules/shuffle.hpp"
#include "schedules/spectra.hpp"

namespace phasorblur::generators {
namespace {

using schedules::re_im;
using schedules::vector;

/// Transposes squares of `side` units: the units lie side by side in the lanes, and the rows in
/// neighbouring values. It takes one round of interleaving for each doubling of the side.
Values transposed(Values values, int lanes, int unit, int side) {
    for (int apart = side / 2; apart > 0; apart /= 2) {
        const Values before = values;
        for (int k = 0; k < static_cast<int>(values.size()); ++k) {
            std::vector<int> sources(lanes);
            for (int lane = 0; lane < lanes; ++lane) {
                const int place = lane / unit % side;
                const int from = (place + ((k & apart) != 0 ? side : 0)) / 2;
                sources[lane] = place % 2 * lanes + lane + (from - place) * unit;
            }
            const Complex& a = before[k & ~apart];
            const Complex& b = before[k | apart];
            values[k] = {schedules::shuffled(a.re, b.re, sources),
                         schedules::shuffled(a.im, b.im, sources)};
        }
    }
    return values;
}

}  // namespace

class Transform : public Scheduled<Transform> {
public:
    GeneratorParam<int> radix{"radix", 4};  ///< Of the widest pass. All others have radix 4.
    GeneratorParam<bool> inverse{"inverse", false};

    /// Both are (lane, vector, re_im, row), with any strides but the first. The input's rows are
    /// slots.
    Input<Buffer<float, 4>> input{"input"};
    Input<List> slots{"slots"};
    /// (lane, vector), from twiddles_for().
    Input<Buffer<float, 2>> twiddles{"twiddles"};
    /// Twice the length is prefetched of each row, if the transforms do that.
    Input<Upcoming> upcoming{"upcoming"};
    Output<Buffer<float, 4>> output{"output"};

    void generate() {
        lanes_ = parameters().lanes;
        const Expr vectors = output.dim(1).extent();
        const Expr span = vectors / radix;
        const RDom widest(0, span, "widest");
        const RDom four(0, vectors / 4, "four");

        Func given("given");
        given(x, re_im, vector, y) =
            input(x, vector, inverse ? 1 - re_im : re_im, within(slots(y), input.dim(3)));
        Func row("row");
        row(x, re_im, vector, y) = Halide::undef<float>();
        output(x, vector, re_im, y) = Halide::undef<float>();

        const Legs wide_legs(widest, span, radix, y);
        const Legs last_legs(4 * four, 1, 4, y);
        const auto widest_pass = [&](const Func& from) {
            const Values values = pass(wide_legs.in(from), twiddle_of(span, widest, radix));
            return fetching_chunk(values, widest * radix);
        };
        const auto last_passes = [&](const Func& from) {
            return fetching_chunk(within_vectors(last_legs.in(from)), vectors + 4 * four);
        };
        if (inverse) {
            last_legs.replace(row, last_passes(given));
            middle_passes(row, span);
            store(wide_legs, swapped(widest_pass(row)));
        } else {
            wide_legs.replace(row, widest_pass(given));
            middle_passes(row, span);
            store(last_legs, last_passes(row));
        }

        start_at_zero(input);
        input.dim(3).set_stride(1);
        start_at_zero(slots);
        start_at_zero(twiddles);
        twiddles.dim(1).set_stride(lanes_);
        twiddles.set_host_alignment(detail::twiddle_alignment);
        start_at_zero(output);
        output.dim(0).set_extent(lanes_);
        (inverse ? output.dim(1) : input.dim(1)).set_stride(lanes_);
        schedules::schedule_transform(row, output, lanes_);
    }

private:
    /// The first of a butterfly's twiddle factors, in vectors.
    static Expr twiddle_of(const Expr& span, const Expr& butterfly, int legs) {
        return detail::first_twiddle(span) + 2 * (legs - 1) * butterfly;
    }

    /// One vector of butterflies.
    [[nodiscard]] Values pass(Values values, const Expr& first_twiddle) const {
        if (!inverse) values = butterfly(values);
        for (int k = 1; k < static_cast<int>(values.size()); ++k) {
            const Expr first = within(first_twiddle, twiddles.dim(1)) + 2 * (k - 1);
            values[k] = values[k] * Complex{twiddles(x, first), twiddles(x, first + 1)};
        }
        return inverse ? butterfly(values) : values;
    }

    /// The passes whose legs lie from a quarter of `widest` down to 1 vector apart.
    void middle_passes(const Func& row, const Expr& widest) const {
        const Expr vectors = output.dim(1).extent();
        const Expr count = Halide::count_trailing_zeros(widest) / 2;
        const RDom r({{0, vectors / 4}, {0, count}}, "middle");
        const Expr span = 1 << cast<uint32_t>(2 * (inverse ? Expr(r.y) : count - 1 - r.y));
        const Expr within_span = unsafe_promise_clamped(r.x & (span - 1), 0, widest);
        const Legs legs = Legs(4 * r.x - 3 * within_span, span, 4, y).within(vectors);
        legs.replace(row, pass(legs.in(row), twiddle_of(span, within_span, 4)));
    }

    /// A whole transform within each of four vectors. Transpositions bring the legs of its passes
    /// out of the lanes.
    [[nodiscard]] Values within_vectors(const Values& values) const {
        const int quads = lanes_ / 4;
        const auto across_quads = [&](const Values& v) {
            Values all;
            for (auto first = v.begin(); quads > 1 && first != v.end(); first += quads) {
                const Values some = pass({first, first + quads}, detail::first_twiddle_in_lanes);
                all.insert(all.end(), some.begin(), some.end());
            }
            return quads > 1 ? all : v;
        };
        const auto quads_out = [&](const Values& v) { return transposed(v, lanes_, 4, quads); };
        const auto floats_out = [&](const Values& v) { return transposed(v, lanes_, 1, 4); };
        return inverse ? quads_out(across_quads(floats_out(butterfly(values))))
                       : butterfly(floats_out(across_quads(quads_out(values))));
    }

    void store(const Legs& legs, const Values& values) {
        output(x, legs.vectors(), legs.re_ims(), y) = Halide::gather(floats_of(values));
    }

    /// `values`, which may also prefetch as many vectors of the upcoming row, from `first` on.
    Values fetching_chunk(Values values, const Expr& first) {
        constexpr int line = 16;
        const int count =
            parameters().prefetch_in_filter == 0 ? static_cast<int>(values.size()) : 0;
        for (int i = 0; i < count * lanes_; i += line)
            values[0].re = fetching(upcoming, values[0].re, first * lanes_ + i, y);
        return values;
    }

    int lanes_ = 0;
};

const Listing transform_listing("spectra", [](Library& table, const schedules::Parameters& p) {
    table.include("contract/twiddles.hpp");
    for (std::size_t i = 0; i < detail::radices.size(); ++i) {
        const std::string index = "[" + std::to_string(i) + "]";
        const std::string radix = std::to_string(detail::radices[i]);
        table.add("transform" + index, "transform", {{"radix", radix}});
        table.add("inverse_transform" + index, "transform",
                  {{"radix", radix}, {"inverse", "true"}});
    }
    for (std::size_t i = 0; i < detail::transform_lengths.size(); ++i) {
        table.set("twiddles[" + std::to_string(i) + "]",
                  "twiddles_for<" + std::to_string(detail::transform_lengths[i]) + ", " +
                      std::to_string(p.lanes) + ">");
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Transform, transform)
