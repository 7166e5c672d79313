// Between Y'CbCr and R'G'B', and chroma's change of size. These run in place, on a row in L1.
#include "generators/cpu/srgb.hpp"
#include "generators/generator.hpp"

namespace phasorblur::generators {
namespace {

/// Indexed (input, output).
using Matrix = Halide::Buffer<float, 2>;

}  // namespace

class YuvToRgb : public Scheduled<YuvToRgb> {
public:
    GeneratorParam<bool> srgb{"srgb", false};
    GeneratorParam<int> cell{"cell", 2};  ///< The pixels that each chroma sample serves.

    Input<Planes> luma{"luma"};
    Input<Planes> chroma{"chroma"};
    Input<Matrix> matrix{"matrix"};
    Output<Planes> output{"output"};

    void generate() {
        Func level("level"), blue("blue"), red("red");
        level(x, y) = luma(x, y, 0);
        blue(x, y) = chroma(x / cell, y, 0);
        red(x, y) = chroma(x / cell, y, 1);
        const Expr value =
            matrix(0, c) * level(x, y) + matrix(1, c) * blue(x, y) + matrix(2, c) * red(x, y);
        const auto to_light = [](const Expr& v) { return srgb_to_light(v); };
        output(x, y, c) = srgb ? extended(value, to_light) : value;

        start_at_zero(luma);
        start_at_zero(chroma);
        start_at_zero(matrix);
        whole_granules(output);
        schedules::schedule_colours(output, {level, blue, red}, parameters());
    }
};

/// Chroma stays at full size.
class RgbToYuv : public Scheduled<RgbToYuv> {
public:
    GeneratorParam<bool> srgb{"srgb", false};

    Input<Planes> planes{"planes"};
    Input<Matrix> matrix{"matrix"};
    Output<Planes> output{"output"};

    void generate() {
        const auto to_value = [](const Expr& light) { return light_to_srgb(light) / 255; };
        std::vector<Func> values(3);
        Expr sum = 0.0F;
        for (int i = 0; i < 3; ++i) {
            const Expr light = planes(x, y, i);
            values[i](x, y) = srgb ? extended(light, to_value) : light;
            sum += matrix(i, c) * values[i](x, y);
        }
        output(x, y, c) = sum;

        start_at_zero(planes);
        start_at_zero(matrix);
        whole_granules(output);
        schedules::schedule_colours(output, values, parameters());
    }
};

/// Weighted sums of neighbouring columns, added to those of the row above if `adds`. The output is
/// a whole number of half granules wide.
class SumPairs : public Scheduled<SumPairs> {
public:
    Input<Planes> planes{"planes"};
    Input<float> weight{"weight"};
    Input<Planes> above{"above"};
    Input<bool> adds{"adds"};
    Output<Planes> output{"output"};

    void generate() {
        output(x, y, c) = select(adds, above(x, y, c), 0.0F) +
                          weight * (planes(2 * x, y, c) + planes(2 * x + 1, y, c));

        start_at_zero(planes);
        start_at_zero(above);
        start_at_zero(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

const Listing yuv_listing("colours", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string srgb : {"false", "true"}) {
        table.add("rgb_to_yuv[" + srgb + "]", "rgb_to_yuv", {{"srgb", srgb}});
        table.add("yuv_to_rgb[" + srgb + "][0]", "yuv_to_rgb", {{"srgb", srgb}, {"cell", "1"}});
        table.add("yuv_to_rgb[" + srgb + "][1]", "yuv_to_rgb", {{"srgb", srgb}, {"cell", "2"}});
    }
    table.add("sum_pairs", "sum_pairs");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::YuvToRgb, yuv_to_rgb)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::RgbToYuv, rgb_to_yuv)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SumPairs, sum_pairs)
