// Cutting surfaces into layers, and blurring those.
//
// A surface's planes are its light times its share of each pixel, that share, and its place. A
// layer has no place, and once it is blurred its share is called coverage.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {
namespace {

/// One hat's fall is worked out just as the next one's rise, so shares add up to exactly 1.
Expr share_under(const Func& hat, const Expr& place) {
    namespace field = detail::hat_field;
    return saturate(strict_float(place - hat(field::rise_from)) * hat(field::rise_slope)) -
           saturate(strict_float(place - hat(field::fall_from)) * hat(field::fall_slope));
}

}  // namespace

/// Says which layers each tile of a surface holds, by a bit for each.
class FindLayers : public Scheduled<FindLayers> {
public:
    Input<Planes> surface{"surface"};  ///< Only the share and the place.
    Input<Floats> marking{"marking"};
    Input<int> columns{"columns"};
    Output<Marks> marks{"marks"};

    void generate() {
        namespace field = detail::marking_field;
        const Expr place = surface(x, y, 1);
        const Expr layer =
            select(place >= marking(field::back_knot), marking(field::back_layer),
                   place <= marking(field::front_knot), marking(field::front_layer), place);
        // The layer on the side of the focus, and the next unless it lies just on that one.
        const Expr inner = cast<int>(layer);
        const Expr rest = layer - cast<float>(inner);
        const auto bit = [&](const Expr& index) {
            const Expr shift = clamp(index - cast<int>(marking(field::first_bit)), 0, 31);
            return cast<uint32_t>(1) << cast<uint32_t>(shift);
        };
        const Expr both = bit(inner) | bit(inner + select(rest > 0, 1, rest < 0, -1, 0));
        mark_tiles(marks, select(surface(x, y, 0) > 0, both, cast<uint32_t>(0)), columns);

        start_at_zero(surface);
        start_at_zero(marking);
        start_at_zero(marks);
    }
};

/// The share of a surface that lies under a hat.
class Cut : public Scheduled<Cut> {
public:
    RingInput surface{"surface"};
    Input<Floats> hat{"hat"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> layer{"layer"};

    void generate() {
        Func share("share");
        share(x, y) = share_under(hat, surface(x, y, surface.channels() - 1));
        layer(x, y, c) = share(x, y) * surface(x, y, c) + select(adds, before(x, y, c), 0.0F);

        surface.declare();
        start_at_zero(hat);
        whole_tiles(before, layer);
        schedules::schedule_in_place(layer, {share}, parameters());
        layer.specialize(adds);
    }
};

/// The same for what goes on to a coarser level. One more plane holds its share times its place,
/// which is first clamped to those of that level.
class CutOnward : public Scheduled<CutOnward> {
public:
    RingInput surface{"surface"};
    Input<Floats> hat{"hat"};
    Input<float> least_place{"least_place"};
    Input<float> greatest_place{"greatest_place"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr last = surface.channels() - 1;
        const Expr place = surface(x, y, last);
        Func weights("weights");
        weights(x, y) = {share_under(hat, place),
                         share_under(hat, place) * clamp(place, least_place, greatest_place)};
        output(x, y, c) = select(c < last, weights(x, y)[0], weights(x, y)[1]) *
                              surface(x, y, within(min(c, last - 1), surface.planes.dim(2))) +
                          select(adds, before(x, y, c), 0.0F);

        surface.declare();
        start_at_zero(hat);
        whole_tiles(before, output);
        schedules::schedule_in_place(output, {weights}, parameters());
        output.specialize(adds);
    }
};

/// Once that is halved, divides the share out again.
class MeanPlace : public Scheduled<MeanPlace> {
public:
    Input<Planes> before{"before"};  ///< The share, and the share times the place.
    Output<Planes> place{"place"};

    void generate() {
        place(x, y, c) = before(x, y, 1) / max(before(x, y, 0), least_weight);

        whole_tiles(before, place);
        schedules::schedule_in_place(place, {}, parameters());
    }
};

/// Convolves with a block of columns from one quadrant of a kernel, and their three mirror images.
///
/// With signs of 1 or -1 for those images, and i and j counted from the block's first taps:
///   folded(x, j) = input(x, y + j) + sign_down · input(x, y - j)
///   column(x, i) = sum over j of taps(i, j) · folded(x, j)
///   output(x)    = sum over i of column(x + i, i) + sign_across · column(x - i, i)
/// That is a quarter of the multiplications of the plain sum, and all of them on whole vectors.
class Convolve : public Scheduled<Convolve> {
public:
    GeneratorParam<int> columns{"columns", detail::tap_block_columns};

    RingInput input{"input"};  ///< Its rows start as far above the output's as the taps reach.
    Input<Plane> taps{"taps"};
    Input<int> first_column{"first_column"};
    Input<int> first_row{"first_row"};
    Input<float> sign_across{"sign_across"};
    Input<float> sign_down{"sign_down"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Var i("i");
        const RDom j(0, taps.dim(1).extent(), "j");
        const Expr centre = y + first_row + taps.dim(1).max();
        Func column("column");
        column(x, i, y, c) = 0.0F;
        const Expr below = input(x, centre + first_row + j, c);
        const Expr above = input(x, centre - first_row - j, c);
        column(x, i, y, c) += taps(i, j) * select(sign_down == 1.0F, below + above, below - above);

        Expr right = 0.0F;
        Expr left = 0.0F;
        for (int k = 0; k < columns; ++k) {
            right += column(x + first_column + k, k, y, c);
            left += column(x - first_column - k, k, y, c);
        }
        output(x, y, c) = right + sign_across * left + select(adds, before(x, y, c), 0.0F);

        input.declare();
        start_at_zero(taps);
        taps.dim(0).set_extent(columns.value());
        taps.dim(1).set_stride(detail::tap_block_columns);
        whole_tiles(before, output);
        schedules::schedule_convolve({column, i, j.x, sign_down == 1.0F, output}, parameters());
    }
};

const Listing layers_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"find_layers", "cut", "cut_onward", "mean_place"})
        table.add("focus." + name, name);
    for (int i = 0; i < detail::tap_block_columns / 2; ++i) {
        table.add("pyramid.convolve[" + std::to_string(i) + "]", "convolve",
                  {{"columns", std::to_string(2 * i + 2)}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindLayers, find_layers)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Cut, cut)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::CutOnward, cut_onward)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MeanPlace, mean_place)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Convolve, convolve)
