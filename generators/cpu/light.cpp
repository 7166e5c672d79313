// Between stored values and the light that is filtered. These run in place, on a row in L1.
#include "generators/light.hpp"

#include "generators/cpu/srgb.hpp"
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {

class ApplyCurve : public Scheduled<ApplyCurve> {
public:
    Input<Planes> planes{"planes"};
    Input<Buffer<float, 1>> table{"table"};
    Input<float> white{"white"};  ///< The value that stands for 1 in the planes.
    Output<Planes> output{"output"};

    void generate() {
        output(x, y, c) = white * extended(planes(x, y, c) * (1 / white), [&](const Expr& value) {
                              return through_curve(value, table);
                          });

        start_at_zero(table);
        start_at_zero(planes);
        whole_tiles(output);
        schedules::schedule_weights(output, {}, parameters());
    }
};

/// The same for 8-bit sRGB, with no table.
class ApplySrgb : public Scheduled<ApplySrgb> {
public:
    GeneratorParam<bool> decodes{"decodes", false};

    Input<Planes> planes{"planes"};
    Input<float> white{"white"};
    Output<Planes> output{"output"};

    void generate() {
        output(x, y, c) = white * extended(planes(x, y, c) * (1 / white), [&](const Expr& value) {
                              return decodes ? srgb_to_light(value) : light_to_fine_srgb(value);
                          });

        start_at_zero(planes);
        whole_granules(output);
        schedules::schedule_colours(output, {}, parameters());
    }
};

class Weigh : public Scheduled<Weigh> {
public:
    GeneratorParam<bool> undo{"undo", false};

    Input<Planes> planes{"planes"};  ///< The colours, and then any alpha.
    Input<int> colours{"colours"};
    Input<bool> straight{"straight"};
    Input<float> white{"white"};              ///< The value that stands for 1 in the planes.
    Input<float> least_alpha{"least_alpha"};  ///< To undo, a fainter alpha counts as 0.
    HighlightGain highlights;
    Output<Planes> output{"output"};  ///< The colours alone.

    void generate() {
        const auto colour = [&](const Expr& channel) {
            return planes(x, y, within(min(channel, colours - 1), planes.dim(2)));
        };
        const Expr last = planes.dim(2).max();
        Expr alpha = select(last < colours, 1.0F, planes(x, y, last) / white);
        if (undo) alpha = select(abs(alpha) < least_alpha, 0.0F, alpha);
        const Expr brightest = max(colour(0), colour(1), colour(2), colour(3)) / white;
        Func weight("weight");
        weight(x, y) = colour_weight(brightest, alpha, straight, highlights(), undo);
        output(x, y, c) = planes(x, y, c) * weight(x, y);

        start_at_zero(planes);
        start_at_zero(highlights.rows);
        whole_tiles(output);
        schedules::schedule_weights(output, {weight}, parameters());
    }
};

template <typename Colours>
Expr brightest_of(const Colours& colours, const Expr& column, const Expr& row) {
    const auto colour = [&](int channel) {
        return colours(column, row, within(min(channel, colours.dim(2).max()), colours.dim(2)));
    };
    return max(colour(0), colour(1), colour(2));
}

/// Whether any pixel of a row is brighter than `least`, and has any gain. If so, `found` is
/// positive.
class FindLamp : public Scheduled<FindLamp> {
public:
    Input<Planes> colours{"colours"};
    Input<float> least{"least"};
    Input<Buffer<float, 2>> gain_rows{"gain_rows"};
    Output<Buffer<float, 0>> found{"found"};

    void generate() {
        const int lanes = parameters().lanes;
        const RDom vector(0, colours.dim(0).extent() / lanes, "vector");
        const RDom lane(0, lanes, "lane");
        const Expr column = vector * lanes + x;
        Func partial("partial");
        partial(x) = 0.0F;
        partial(x) = max(partial(x), min(brightest_of(colours, column, 0) - least,
                                         gain_rows(column, 0) + gain_rows(column, 1)));
        found() = 0.0F;
        found() = max(found(), partial(lane));

        start_at_zero(colours);
        start_at_zero(gain_rows);
        schedules::schedule_count(partial, found);
    }
};

/// From 0 to 1, as a pixel's brightest colour nears clipping. It rises well before that, so the few
/// pixels of a pale wall that do clip are not taken for lamps.
class FindBright : public Scheduled<FindBright> {
public:
    Input<Planes> colours{"colours"};
    Input<float> white{"white"};
    Output<Planes> output{"output"};

    void generate() {
        constexpr float pale = 0.5F;
        constexpr float bright = 0.75F;
        const Expr level = brightest_of(colours, x, y) * (1 / white);
        output(x, y, c) = saturate((level - pale) * (1 / (bright - pale)));

        start_at_zero(colours);
        whole_tiles(output);
        output.dim(2).set_extent(1);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Adds noise of just under half a code either way, so a value that is exactly a code keeps it. The
/// pattern is Roberts's R2 low-discrepancy sequence, which has little energy at low frequencies.
class Dither : public Scheduled<Dither> {
public:
    Input<Planes> planes{"planes"};
    Input<int> left{"left"};  ///< Where the row starts in the image.
    Input<int> row{"row"};
    Input<float> code{"code"};  ///< One code's step, in the planes' units.
    Output<Planes> output{"output"};

    void generate() {
        // 2^32 / p and 2^32 / p², where p is the plastic number, so that overflow takes the
        // fraction.
        constexpr std::uint32_t step_across = 3242174889U;
        constexpr std::uint32_t step_down = 2447445414U;
        const auto fraction_of = [](const Expr& position, std::uint32_t step) {
            return cast<uint32_t>(position) * Halide::Internal::make_const(Halide::UInt(32), step);
        };
        Func noise("noise");
        noise(x, y) = cast<float>(reinterpret<int32_t>(fraction_of(left + x, step_across) +
                                                       fraction_of(row, step_down))) *
                      (code * std::ldexp(0.98F, -32));
        output(x, y, c) = planes(x, y, c) + noise(x, y);

        start_at_zero(planes);
        whole_granules(output);
        schedules::schedule_weights(output, {noise}, parameters());
    }
};

const Listing light_listing("colours", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("apply_curve", "apply_curve");
    for (const std::string flag : {"false", "true"})
        table.add("apply_srgb[" + flag + "]", "apply_srgb", {{"decodes", flag}});
    table.add("dither", "dither");
    table.add("find_lamp", "find_lamp");
    table.add("find_bright", "find_bright");
    table.add("weigh", "weigh");
    table.add("unweigh", "weigh", {{"undo", "true"}});
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::ApplyCurve, apply_curve)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::ApplySrgb, apply_srgb)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Weigh, weigh)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Dither, dither)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindBright, find_bright)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindLamp, find_lamp)
