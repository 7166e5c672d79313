// From codes to light at half the rate, and from blurred light back to codes.
//
// A cubic stands in for the transfer curve: light = v (a + b |v| + d v²). It is odd, so colours
// outside the RGB cube have a light too. The way back inverts this same cubic, and so every flat
// colour returns.
#include "generators/live/codes.hpp"

namespace phasorblur::generators {
namespace {

struct Cubic {
    explicit Cubic(const Func& terms) : a(terms(0)), b(terms(1)), d(terms(2)) {}

    [[nodiscard]] Expr light_of(const Expr& v) const { return v * (a + abs(v) * (b + abs(v) * d)); }

    /// Newton's method. From the square root, two steps come within a tenth of a 10-bit code.
    [[nodiscard]] Expr value_of(const Expr& light) const {
        const Expr size = abs(light);
        Expr v = sqrt(size);
        for (int step = 0; step < 2; ++step)
            v -= (v * (a + v * (b + v * d)) - size) / (a + v * (2 * b + v * (3 * d)));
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
///
/// Red, green and blue each differ from the luma by a constant within a cell. So all three follow
/// from the luma's mean and variance: mean f(v) ≈ f(mean v) + f''(mean v) · variance / 2. That
/// takes three cubics, and not twelve.
class BinYuv : public Scheduled<BinYuv> {
public:
    RingOf<int32_t> luma{"luma"};
    RingOf<int16_t> chroma{"chroma"};  ///< Two rows for each of the output's, perhaps the same.
    Input<Plane> matrix{"matrix"};     ///< From codes to R'G'B', indexed (input, output).
    Input<Floats> cubic{"cubic"};
    Output<Planes> light{"light"};

    void generate() {
        Expr sum = 0.0F;
        Expr squares = 0.0F;
        for (const Expr& code : cell_of(luma, 0)) {
            sum += code;
            squares += square(code);
        }
        const Expr per_sum = matrix(0, 0) * (1 / (4 * pair_unit));
        const auto both_rows = [&](int plane) {
            return cast<float>(chroma(x, 2 * y, plane) + chroma(x, 2 * y + 1, plane));
        };
        Func cell("cell");
        cell(x, y) = {sum * per_sum, (4 * squares - square(sum)) * square(per_sum), both_rows(0),
                      both_rows(1)};

        const Expr mean = cell(x, y)[0];
        const Expr variance = cell(x, y)[1];
        const Expr blue = cell(x, y)[2] * (matrix(1, c) / 2);
        const Expr red = cell(x, y)[3] * (matrix(2, c) / 2);
        const Expr v = mean + mux(c, {red, red + blue, blue});
        const Cubic f(cubic);
        light(x, y, c) = f.light_of(v) + (f.b + (3 * f.d) * abs(v)) * variance;

        luma.declare();
        chroma.declare();
        start_at_zero(matrix);
        start_at_zero(cubic);
        whole_tiles(light);
        light.dim(2).set_extent(3);
        schedules::schedule_in_place(light, {cell}, parameters());
        light.unroll(c);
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
    for (const std::string name : {"bin_yuv", "quantise"}) table.add("live." + name, name);
    for (const std::string flag : {"false", "true"}) {
        table.add("live.bin_planes[" + flag + "]", "bin_planes", {{"weighted", flag}});
        table.add("live.mean_light[" + flag + "]", "mean_light", {{"to_values", flag}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinYuv, bin_yuv)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::BinPlanes, bin_planes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MeanLight, mean_light)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Quantise, quantise)
