// Enlarges the blurred picture, and merges the sharp one into it.
//
// Codes are widened first, while their rows are few. Each row of the result then lies between two
// wide ones, and costs one multiplication.
#include "generators/live/codes.hpp"

namespace phasorblur::generators {
namespace {

/// A matte line is a fit, and strays a little inside both surfaces. So shares within this of 0 or 1
/// count as that.
constexpr float matte_toe = 1.0F / 8;

/// `fraction` is in units of 2^-15. Equal codes stay what they are.
Expr code_between(const Expr& from, const Expr& to, const Expr& fraction) {
    return from + times_q15(to - from, fraction);
}

}  // namespace

/// Wide rows, and where the output's rows lie among them.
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
        const Expr own = x / (n / 2) + 1;
        std::vector<Expr> phases;
        for (int i = 0; i < n; ++i) {
            const int away = 2 * i + 1 - n;  // from the middle of the cell, in half pixels
            phases.push_back(code_between(codes(own, y), codes(own + (away < 0 ? -1 : 1), y),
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

/// For tiles that are wholly blurred.
class EnlargeCodes : public Scheduled<EnlargeCodes> {
public:
    WideRows codes{"codes"};
    Output<Codes> output{"output"};

    void generate() {
        output(x, y) = codes.between();

        codes.declare();
        start_at_zero(output);
        schedules::schedule_codes(output, parameters());
    }
};

/// How much of each pixel is blurred, in units of 2^-15. So is `fade`, which multiplies it.
class ShareOfCodes : public Scheduled<ShareOfCodes> {
public:
    WideRows lines{"lines"};
    Input<Codes> guide{"guide"};
    Input<int> fade{"fade"};
    Output<Codes> share{"share"};

    void generate() {
        namespace plane = detail::line_plane;
        constexpr int toe = static_cast<int>(matte_toe * detail::offset_unit);
        // The steepest whole gain that reaches 1 by the other toe, and how far it can go.
        constexpr int gain = (1 << 15) / (detail::offset_unit - 2 * toe) + 1;
        constexpr int most = INT16_MAX / gain;
        const Expr line =
            times_q15(lines.between(plane::slope), guide(x, y)) + lines.between(plane::offset);
        share(x, y) = times_q15(clamp(line - toe, 0, most) * gain, as_code(fade));

        lines.declare();
        start_at_zero(guide);
        start_at_zero(share);
        schedules::schedule_codes(share, parameters());
    }
};

class MergeCodes : public Scheduled<MergeCodes> {
public:
    GeneratorParam<bool> halved{"halved", false};

    WideRows codes{"codes"};
    Input<Buffer<void, 2>> share{"share"};  ///< In pairs, if the plane is halved.
    Input<int> share_step{"share_step"};    ///< Its rows for each of the output's.
    Input<Codes> before{"before"};          ///< The sharp picture.
    Output<Codes> output{"output"};

    void generate() {
        const Expr own = share(x, y * share_step);
        const Expr mean =
            halved ? Halide::saturating_cast<int16_t>(((own & 0xFFFF) + (own >> 16)) >> 1) : own;
        output(x, y) = code_between(before(x, y), codes.between(), mean);

        codes.declare();
        start_at_zero(share);
        start_at_zero(before);
        start_at_zero(output);
        schedules::schedule_codes(output, parameters());
    }
};

/// ShareOfCodes and MergeCodes, for formats that codes cannot hold.
class MergeLight : public Scheduled<MergeLight> {
public:
    RingInput light{"light"};
    Input<int> guide_plane{"guide_plane"};
    Input<float> white{"white"};
    Input<Planes> lines{"lines"};
    Input<float> fade{"fade"};
    Input<Planes> before{"before"};  ///< The blurred picture.
    Output<Planes> output{"output"};

    void generate() {
        namespace plane = detail::line_plane;
        const Expr guide =
            guide_from_light(light(x, y, within(guide_plane, light.planes.dim(2))), white);
        const Expr line = lines(x, y, plane::slope) * guide + lines(x, y, plane::offset);
        Func share("share");
        share(x, y) = fade * saturate((line - matte_toe) * (1 / (1 - 2 * matte_toe)));
        // Written as two products, so that a bright lamp that is blurred leaves no rounding behind.
        output(x, y, c) =
            share(x, y) * before(x, y, c) + strict_float(1 - share(x, y)) * light(x, y, c);

        light.declare();
        whole_tiles(lines, before, output);
        schedules::schedule_in_place(output, {share}, parameters());
    }
};

const Listing merge_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("live.widen[0]", "widen", {{"ratio", "2"}});
    table.add("live.widen[1]", "widen", {{"ratio", "4"}});
    table.add("live.merge_codes[0]", "merge_codes", {{"share.type", "int16"}});
    table.add("live.merge_codes[1]", "merge_codes", {{"share.type", "int32"}, {"halved", "true"}});
    for (const std::string name : {"enlarge_codes", "share_of_codes", "merge_light"})
        table.add("live." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Widen, widen)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::EnlargeCodes, enlarge_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::ShareOfCodes, share_of_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MergeCodes, merge_codes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MergeLight, merge_light)
