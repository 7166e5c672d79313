// Upsamples the blurred picture, and merges it with the sharp one.
//
// Codes are upsampled horizontally first, while there are few rows. Each row of the result is then
// interpolated between two of those wide rows, with one multiplication.
#include "generators/live/codes.hpp"

namespace phasorblur::generators {
namespace {

/// The guided filter's output is not quite 0 or 1 even well inside a surface. So values within this
/// of either snap to it.
constexpr float matte_toe = 1.0F / 8;

/// `fraction` is in units of 2^-15. Equal codes stay what they are.
Expr code_between(const Expr& from, const Expr& to, const Expr& fraction) {
    return from + times_q15(to - from, fraction);
}

}  // namespace

/// Horizontally upsampled rows. Output row y lies at first + y · step among them, in fixed point.
struct WideRows : RingOf<int16_t> {
    using RingOf::RingOf;

    [[nodiscard]] Expr between(int plane = 0) const {
        constexpr int bits = detail::row_fraction_bits;
        const Expr at = first + y * step;
        const Expr fraction = as_code((at & ((1 << bits) - 1)) << (15 - bits));
        return code_between((*this)(x, at >> bits, plane), (*this)(x, (at >> bits) + 1, plane),
                            fraction);
    }

    Halide::GeneratorInput<int> first{"first"};
    Halide::GeneratorInput<int> step{"step"};
};

/// Linear interpolation along rows. The output's first `ratio` columns lie in input column 1.
class Widen : public Scheduled<Widen> {
public:
    GeneratorParam<int> ratio{"ratio", 2};

    RingOf<int16_t> codes{"codes"};
    Output<Codes> output{"output"};

    void generate() {
        const int n = ratio;
        const Expr cell = x / (n / 2) + 1;
        std::vector<Expr> phases;
        for (int i = 0; i < n; ++i) {
            const int away = 2 * i + 1 - n;  // from the middle of the cell, in half pixels
            phases.push_back(code_between(codes(cell, y), codes(cell + (away < 0 ? -1 : 1), y),
                                          as_code(std::abs(away) * (1 << 14) / n)));
        }
        Func even("even"), odd("odd");
        even(x, y) = n == 2 ? phases[0] : mux(x % 2, {phases[0], phases[2]});
        odd(x, y) = n == 2 ? phases[1] : mux(x % 2, {phases[1], phases[3]});
        output(x, y) = mux(x % 2, {even(x / 2, y), odd(x / 2, y)});

        codes.declare();
        start_at_zero(output);
        schedules::schedule_widen(output, n == 2 ? std::vector<Func>{} : std::vector{even, odd},
                                  parameters());
    }
};

/// Upsamples without merging, for tiles that are entirely blurred.
class UpsampleCodes : public Scheduled<UpsampleCodes> {
public:
    WideRows codes{"codes"};
    Output<Codes> output{"output"};

    void generate() {
        output(x, y) = codes.between();

        codes.declare();
        start_at_zero(output);
        schedules::schedule_merge(output, parameters());
    }
};

/// The blurred fraction of each pixel, times `fade`. Both are in Q15 fixed point.
class MatteOfCodes : public Scheduled<MatteOfCodes> {
public:
    WideRows coefficients{"coefficients"};
    Input<Codes> guide{"guide"};
    Input<int> fade{"fade"};
    Output<Codes> matte{"matte"};

    void generate() {
        namespace plane = detail::coefficient_plane;
        constexpr int toe = static_cast<int>(matte_toe * detail::offset_unit);
        // The least integer gain that reaches 1 by the upper toe, and the largest input that cannot
        // overflow.
        constexpr int gain = (1 << 15) / (detail::offset_unit - 2 * toe) + 1;
        constexpr int most = INT16_MAX / gain;
        const Expr fitted = times_q15(coefficients.between(plane::slope), guide(x, y)) +
                            coefficients.between(plane::offset);
        matte(x, y) = times_q15(clamp(fitted - toe, 0, most) * gain, as_code(fade));

        coefficients.declare();
        start_at_zero(guide);
        start_at_zero(matte);
        schedules::schedule_merge(matte, parameters());
    }
};

class MergeCodes : public Scheduled<MergeCodes> {
public:
    GeneratorParam<bool> halved{"halved", false};

    WideRows codes{"codes"};
    Input<Buffer<void, 2>> matte{"matte"};  ///< In pairs, if the plane is halved.
    Input<int> matte_step{"matte_step"};    ///< The matte's rows per output row.
    Input<Codes> before{"before"};          ///< The sharp picture.
    Output<Codes> output{"output"};

    void generate() {
        const Expr stored = matte(x, y * matte_step);
        const Expr mean =
            halved ? Halide::saturating_cast<int16_t>(((stored & 0xFFFF) + (stored >> 16)) >> 1)
                   : stored;
        output(x, y) = code_between(before(x, y), codes.between(), mean);

        codes.declare();
        start_at_zero(matte);
        start_at_zero(before);
        start_at_zero(output);
        schedules::schedule_merge(output, parameters());
    }
};

/// For formats that codes cannot hold: how much of each pixel is sharp.
class SharpnessOfLight : public Scheduled<SharpnessOfLight> {
public:
    RingInput guide{"guide"};
    Input<float> white{"white"};
    Input<Planes> coefficients{"coefficients"};
    Input<float> fade{"fade"};
    Output<Planes> output{"output"};

    void generate() {
        namespace plane = detail::coefficient_plane;
        const Expr fitted =
            coefficients(x, y, plane::slope) * guide_from_light(guide(x, y), white) +
            coefficients(x, y, plane::offset);
        output(x, y, c) = 1 - fade * saturate((fitted - matte_toe) * (1 / (1 - 2 * matte_toe)));

        guide.declare();
        whole_tiles(coefficients, output);
        output.dim(2).set_extent(1);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

class MergeLight : public Scheduled<MergeLight> {
public:
    RingInput light{"light"};
    Input<Planes> sharp{"sharp"};
    Input<Planes> before{"before"};  ///< The blurred picture.
    Output<Planes> output{"output"};

    void generate() {
        // Written as two products, so that a fully blurred highlight leaves no rounding error.
        output(x, y, c) =
            strict_float((1 - sharp(x, y, 0)) * before(x, y, c) + sharp(x, y, 0) * light(x, y, c));

        light.declare();
        whole_tiles(sharp, before, output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

const Listing merge_listing("live", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("live.widen[0]", "widen", {{"ratio", "2"}});
    table.add("live.widen[1]", "widen", {{"ratio", "4"}});
    table.add("live.merge_codes[0]", "merge_codes", {{"matte.type", "int16"}});
    table.add("live.merge_codes[1]", "merge_codes", {{"matte.type", "int32"}, {"halved", "true"}});
    for (const std::string name :
         {"upsample_codes", "matte_of_codes", "sharpness_of_light", "merge_light"})
        table.add("live." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Widen, widen)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::UpsampleCodes, upsample_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MatteOfCodes, matte_of_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MergeCodes, merge_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MergeLight, merge_light)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SharpnessOfLight, sharpness_of_light)
