// From codes to light at half the rate, and from blurred light back to codes.
//
// A cubic approximates the transfer curve: light = v (a + b |v| + d v²). It is odd, so it also
// covers colours outside the RGB cube. Encoding inverts the same cubic, so flat colours come back
// unchanged.
#include "generators/light.hpp"

#include "generators/live/codes.hpp"

namespace phasorblur::generators {
namespace {

struct Cubic {
    explicit Cubic(const Func& terms) : a(terms(0)), b(terms(1)), d(terms(2)) {}

    [[nodiscard]] Expr light_of(const Expr& v) const { return v * (a + abs(v) * (b + abs(v) * d)); }

    /// Newton's method. From the square root, two steps come within a tenth of a 10-bit code.
    [[nodiscard]] Expr value_of(const Expr& light) const {
        const Expr size = abs(light);
        Expr v = size * fast_inverse_sqrt(size + least_weight);
        for (int step = 0; step < 2; ++step) {
            const Expr slope = a + v * (2 * b + v * (3 * d));
            v -= (v * (a + v * (b + v * d)) - size) * fast_inverse(slope);
        }
        return select(light < 0, -v, v);
    }

    Expr a, b, d;
};

/// Two adjacent codes are read as one 32-bit word, and each is converted to float from the word's
/// high half, which avoids shuffles. The results are too large by this factor.
constexpr float pair_unit = 1 << 16;
std::array<Expr, 2> halves_of(const Expr& pair) {
    return {Halide::cast<float>(pair << 16), Halide::cast<float>(pair & ~0xFFFF)};
}

/// The four codes of a cell of 2 x 2 pixels, likewise.
std::array<Expr, 4> cell_of(const RingOf<int32_t>& pairs, const Expr& channel) {
    const std::array<Expr, 2> upper = halves_of(pairs(x, 2 * y, channel));
    const std::array<Expr, 2> lower = halves_of(pairs(x, 2 * y + 1, channel));
    return {upper[0], upper[1], lower[0], lower[1]};
}

/// The mean light of a cell's four pixels, each with its gain. value(pixel, colour) is R'G'B'.
template <typename Value>
std::vector<Expr> mean_with_highlights(const Cubic& cubic, const Expr& gain, const Value& value) {
    std::vector<Expr> colours(3, 0.0F);
    for (int pixel = 0; pixel < 4; ++pixel) {
        std::array<Expr, 3> light;
        for (int i = 0; i < 3; ++i) light[i] = cubic.light_of(value(pixel, i));
        const Expr weight = colour_weight(max(light[0], light[1], light[2]), 1.0F,
                                          Halide::Internal::const_false(), gain, false);
        for (int i = 0; i < 3; ++i) colours[i] += weight * light[i];
    }
    for (Expr& colour : colours) colour *= 0.25F;
    return colours;
}

}  // namespace

/// The mean light of each cell of pixels, whose chroma is one sample or two, one above the other.
class BinYuv : public Scheduled<BinYuv> {
public:
    GeneratorParam<bool> has_highlights{"has_highlights", false};

    RingOf<int32_t> luma{"luma"};
    RingOf<int16_t> chroma{"chroma"};  ///< Two rows for each of the output's, perhaps the same.
    Input<Plane> matrix{"matrix"};     ///< From codes to R'G'B', indexed (input, output).
    Input<Floats> cubic{"cubic"};
    HighlightGain highlights;
    Output<Planes> light{"light"};

    void generate() {
        // Red, green and blue each differ from the luma by a constant within a cell.
        const auto term = [&](int plane, int channel) {
            const Expr both_rows = chroma(x, 2 * y, plane) + chroma(x, 2 * y + 1, plane);
            return cast<float>(both_rows) * (matrix(plane + 1, channel) / 2);
        };
        const Colours shifts = {term(1, 0), term(0, 1) + term(1, 1), term(0, 2)};
        const Expr unit = matrix(0, 0) * (1 / pair_unit);
        Func means("means");
        means(x, y) =
            Halide::Tuple(has_highlights ? by_pixels(unit, shifts) : by_moments(unit, shifts));
        light(x, y, c) = mux(c, {means(x, y)[0], means(x, y)[1], means(x, y)[2]});

        luma.declare();
        chroma.declare();
        start_at_zero(matrix);
        start_at_zero(highlights.rows);
        start_at_zero(cubic);
        whole_tiles(light);
        light.dim(2).set_extent(3);
        schedules::schedule_bins(light, {means}, parameters());
    }

private:
    using Colours = std::vector<Expr>;

    /// From the luma's mean m and its moments about that, with three cubics and not twelve:
    ///   mean f(v) = f(m) + (b + 3 d m) · variance + d · third moment
    /// With the cell's Hadamard transform (m, p, q, r), the variance is p² + q² + r², and the third
    /// moment is 6 p q r.
    Colours by_moments(const Expr& unit, const Colours& shifts) const {
        const Cubic f(cubic);
        // Both codes of a pair are added at once. A carry from one into the other is only a
        // rounding error.
        const auto [left, right] = halves_of(luma(x, 2 * y) + luma(x, 2 * y + 1));
        const auto [left_step, right_step] = halves_of(luma(x, 2 * y) - luma(x, 2 * y + 1));
        const Expr scale = unit / 4;
        const Expr mean = strict_float(left + right) * scale;
        const Expr p = strict_float(left - right) * scale;
        const Expr q = strict_float(left_step + right_step) * scale;
        const Expr r = strict_float(left_step - right_step) * scale;
        const Expr variance = p * p + q * q + r * r;

        Cubic widened = f;
        widened.a += (3 * f.d) * variance;
        const Expr rest = f.b * variance + (6 * f.d) * (p * q * r);
        Colours colours;
        for (const Expr& shift : shifts) colours.push_back(widened.light_of(mean + shift) + rest);
        return colours;
    }

    /// The gain for highlights is too steep for moments, so this converts each pixel.
    Colours by_pixels(const Expr& unit, const Colours& shifts) const {
        const std::array<Expr, 4> codes = cell_of(luma, 0);
        return mean_with_highlights(Cubic(cubic), highlights(), [&](int pixel, int colour) {
            return codes[pixel] * unit + shifts[colour];
        });
    }
};

/// The same for opaque colours that have highlights.
class BinHighlights : public Scheduled<BinHighlights> {
public:
    RingOf<int32_t> codes{"codes"};
    Input<float> per_code{"per_code"};
    Input<Floats> cubic{"cubic"};
    HighlightGain highlights;
    Output<Planes> light{"light"};

    void generate() {
        Func means("means");
        means(x, y) = Halide::Tuple(
            mean_with_highlights(Cubic(cubic), highlights(), [&](int pixel, int colour) {
                return cell_of(codes, colour)[pixel] * (per_code * (1 / pair_unit));
            }));
        light(x, y, c) = mux(c, {means(x, y)[0], means(x, y)[1], means(x, y)[2]});

        codes.declare();
        start_at_zero(cubic);
        start_at_zero(highlights.rows);
        whole_tiles(light);
        light.dim(2).set_extent(3);
        schedules::schedule_bins(light, {means}, parameters());
    }
};

/// The same for planes that are each a channel, pixel by pixel.
class BinPlanes : public Scheduled<BinPlanes> {
public:
    GeneratorParam<bool> weighted{"weighted", false};

    RingOf<int32_t> codes{"codes"};
    RingOf<int32_t> alpha{"alpha"};
    Input<float> per_code{"per_code"};
    Input<Floats> cubic{"cubic"};
    Output<Planes> light{"light"};

    void generate() {
        const Expr scale = per_code * (1 / pair_unit);
        const std::array<Expr, 4> cell = cell_of(codes, c);
        const std::array<Expr, 4> weights = cell_of(alpha, 0);
        Expr sum = 0.0F;
        for (int i = 0; i < 4; ++i)
            sum += Cubic(cubic).light_of(cell[i] * scale) * (weighted ? weights[i] : Expr(1.0F));
        light(x, y, c) = sum * (weighted ? scale / 4 : Expr(0.25F));

        codes.declare();
        alpha.declare();
        start_at_zero(cubic);
        whole_tiles(light);
        schedules::schedule_planewise({light}, parameters());
    }
};

/// The same for opaque 8-bit samples, in Q15 fixed point, which doubles the lanes. That is precise
/// enough: the first code above black is still 6 units of light.
class BinBytes : public Scheduled<BinBytes> {
public:
    RingOf<int16_t> codes{"codes"};
    Input<Floats> cubic{"cubic"};
    Output<Planes> light{"light"};

    void generate() {
        // With a code doubled, white is v = 255/256 in units of 2^-15. Its light is scaled alike.
        constexpr float top = 2.0F * detail::white_byte / (1 << 15);
        constexpr float unit = 0.99F * (1 << 15);
        const auto term = [&](int power) {
            return as_code(cubic(power) * (unit / std::pow(top, static_cast<float>(power))) + 0.5F);
        };
        const auto light_in = [&](int row) {
            const Expr v = codes(x, 2 * y + row, c) * 2;
            return times_q15(v, term(0) + times_q15(v, term(1) + times_q15(v, term(2))));
        };
        Func column("column");
        column(x, y, c) = as_code((cast<uint16_t>(light_in(0)) + cast<uint16_t>(light_in(1))) >> 1);
        const RDom i(0, 2, "i");
        Func sum("sum");
        sum(x, y, c) += cast<int32_t>(column(2 * x + i, y, c));
        light(x, y, c) = cast<float>(sum(x, y, c)) * (1 / (2 * top * unit));

        codes.declare();
        start_at_zero(cubic);
        whole_tiles(light);
        schedules::schedule_neighbour_sums(sum, i, light, parameters());
    }
};

/// Divides by the last plane, if the sums are `weighted`.
class MeanLight : public Scheduled<MeanLight> {
public:
    GeneratorParam<bool> to_values{"to_values", false};

    RingInput sums{"sums"};
    Input<bool> weighted{"weighted"};
    Input<Floats> cubic{"cubic"};
    Output<Planes> output{"output"};

    void generate() {
        Func gain("gain");
        gain(x, y) = select(weighted, 1 / max(sums(x, y, sums.channels() - 1), least_weight), 1.0F);
        const Expr light = gain(x, y) * sums(x, y, c);
        output(x, y, c) = to_values ? Cubic(cubic).value_of(light) : light;

        sums.declare();
        start_at_zero(cubic);
        whole_tiles(output);
        schedules::schedule_long_chains(output, {gain}, parameters());
    }
};

/// One plane of codes, as a weighted sum of the first one or three planes of floats.
class Quantise : public Scheduled<Quantise> {
public:
    RingInput planes{"planes"};
    Input<Floats> weights{"weights"};
    Output<Codes> codes{"codes"};

    void generate() {
        const Expr mixes = weights.dim(0).extent() == 3;
        const auto term = [&](int i) { return weights(i) * planes(x, y, i); };
        // The bias keeps the sum positive, so that adding 0.5 and truncating rounds it.
        constexpr int bias = 1 << detail::code_bits;
        const Expr sum = term(0) + select(mixes, term(1) + term(2), 0.0F) + (bias + 0.5F);
        codes(x, y) =
            Halide::saturating_cast<int16_t>(cast<int32_t>(clamp(sum, 1.0F, 2.0F * bias - 1))) -
            bias;

        planes.declare();
        start_at_zero(weights);
        whole_tiles(codes);
        schedules::schedule_codes(codes, parameters());
        codes.specialize(mixes);
    }
};

const Listing live_light_listing("live", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"bin_bytes", "bin_highlights", "quantise"})
        table.add("live." + name, name);
    for (const std::string flag : {"false", "true"}) {
        table.add("live.bin_yuv[" + flag + "]", "bin_yuv", {{"has_highlights", flag}});
        table.add("live.bin_planes[" + flag + "]", "bin_planes", {{"weighted", flag}});
        table.add("live.mean_light[" + flag + "]", "mean_light", {{"to_values", flag}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinYuv, bin_yuv)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinPlanes, bin_planes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinBytes, bin_bytes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MeanLight, mean_light)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Quantise, quantise)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinHighlights, bin_highlights)
