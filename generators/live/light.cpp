// From codes to light at half the rate, and from blurred light back to codes.
//
// A cubic stands in for the transfer curve: light = v (a + b |v| + d v²). It is odd, so colours
// outside the RGB cube have a light too. The way back inverts this same cubic, and so every flat
// colour returns.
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

/// The four codes of a cell of 2 x 2 pixels, each times pair_unit. A row's two are read as one
/// word, and each is left in its high half, so that nothing is shuffled.
constexpr float pair_unit = 1 << 16;
std::array<Expr, 4> cell_of(const RingOf<int32_t>& pairs, const Expr& channel) {
    std::array<Expr, 4> codes;
    for (int i = 0; i < 4; ++i) {
        const Expr pair = pairs(x, 2 * y + i / 2, channel);
        codes[i] = Halide::cast<float>(i % 2 == 0 ? pair << 16 : pair & ~0xFFFF);
    }
    return codes;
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
    Input<float> highlights{"highlights"};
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
        start_at_zero(cubic);
        whole_tiles(light);
        light.dim(2).set_extent(3);
        schedules::schedule_in_place(light, {means}, parameters());
        light.unroll(c);
    }

private:
    using Colours = std::vector<Expr>;

    /// From the luma's mean m and its moments about that, with three cubics and not twelve:
    ///   mean f(v) = f(m) + f''(m) · variance / 2 + f''' · third moment / 6
    Colours by_moments(const Expr& unit, const Colours& shifts) const {
        const Cubic f(cubic);
        const std::array<Expr, 4> codes = cell_of(luma, 0);
        const Expr mean = (codes[0] + codes[1] + codes[2] + codes[3]) * 0.25F;
        Expr squares = 0.0F;
        Expr cubes = 0.0F;
        for (const Expr& code : codes) {
            const Expr away = strict_float(code - mean);
            squares += square(away);
            cubes += square(away) * away;
        }
        const Expr variance = squares * (square(unit) / 4);
        const Expr skew = cubes * (f.d * square(unit) * unit / 4);
        Colours colours;
        for (const Expr& shift : shifts) {
            const Expr v = mean * unit + shift;
            colours.push_back(f.light_of(v) + ((f.b + (3 * f.d) * abs(v)) * variance + skew));
        }
        return colours;
    }

    /// A highlight's gain rises too steeply for that.
    Colours by_pixels(const Expr& unit, const Colours& shifts) const {
        Colours colours(3, 0.0F);
        for (const Expr& code : cell_of(luma, 0)) {
            Colours own;
            for (const Expr& shift : shifts)
                own.push_back(Cubic(cubic).light_of(code * unit + shift));
            const Expr weight = colour_weight(max(own[0], own[1], own[2]), 1.0F,
                                              Halide::Internal::const_false(), highlights, false);
            for (int i = 0; i < 3; ++i) colours[i] += weight * own[i];
        }
        for (Expr& colour : colours) colour *= 0.25F;
        return colours;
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
        const std::array<Expr, 4> own = cell_of(codes, c);
        const std::array<Expr, 4> weights = cell_of(alpha, 0);
        Expr sum = 0.0F;
        for (int i = 0; i < 4; ++i)
            sum += Cubic(cubic).light_of(own[i] * scale) * (weighted ? weights[i] : Expr(1.0F));
        light(x, y, c) = sum * (weighted ? scale / 4 : Expr(0.25F));

        codes.declare();
        alpha.declare();
        start_at_zero(cubic);
        whole_tiles(light);
        schedules::schedule_planewise({light}, parameters());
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
        // While it is positive, truncation rounds it.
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

const Listing live_light_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("live.quantise", "quantise");
    for (const std::string flag : {"false", "true"}) {
        table.add("live.bin_yuv[" + flag + "]", "bin_yuv", {{"has_highlights", flag}});
        table.add("live.bin_planes[" + flag + "]", "bin_planes", {{"weighted", flag}});
        table.add("live.mean_light[" + flag + "]", "mean_light", {{"to_values", flag}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinYuv, bin_yuv)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinPlanes, bin_planes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MeanLight, mean_light)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Quantise, quantise)
