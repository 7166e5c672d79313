// Extracts layers from surfaces, and blurs them.
//
// A surface's planes are premultiplied light, alpha and position. A layer has no position, and once
// it is blurred its alpha is called coverage.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {
namespace {

/// A hat's fall is computed exactly as the next hat's rise is, so that the weights sum to exactly
/// 1.
Expr hat_weight(const Func& hat, const Expr& position) {
    namespace field = detail::hat_field;
    return saturate(strict_float(position - hat(field::rise_from)) * hat(field::rise_slope)) -
           saturate(strict_float(position - hat(field::fall_from)) * hat(field::fall_slope));
}

}  // namespace

/// Flags the layers that each tile of a surface holds, with a bit for each.
class FindLayers : public Scheduled<FindLayers> {
public:
    Input<Planes> surface{"surface"};  ///< Only alpha and position.
    Input<Floats> flagging{"flagging"};
    Input<int> columns{"columns"};
    Output<TileFlags> flags{"flags"};

    void generate() {
        namespace field = detail::flagging_field;
        const Expr position = surface(x, y, 1);
        const Expr layer =
            select(position >= flagging(field::back_knot), flagging(field::back_layer),
                   position <= flagging(field::front_knot), flagging(field::front_layer), position);
        // A pixel lies in the layer nearer to the focus and, unless it is exactly on that, in the
        // next.
        const Expr inner = cast<int>(layer);
        const Expr rest = layer - cast<float>(inner);
        const auto bit = [&](const Expr& index) {
            const Expr shift = clamp(index - cast<int>(flagging(field::first_bit)), 0, 31);
            return cast<uint32_t>(1) << cast<uint32_t>(shift);
        };
        const Expr both = bit(inner) | bit(inner + select(rest > 0, 1, rest < 0, -1, 0));
        flag_tiles(flags, select(surface(x, y, 0) > 0, both, cast<uint32_t>(0)), columns);

        start_at_zero(surface);
        start_at_zero(flagging);
        start_at_zero(flags);
    }
};

/// Extracts a layer: the surface times the hat's weight at each pixel's position.
class ExtractLayer : public Scheduled<ExtractLayer> {
public:
    RingInput surface{"surface"};
    Input<Floats> hat{"hat"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> layer{"layer"};

    void generate() {
        Func weight("weight");
        weight(x, y) = hat_weight(hat, surface(x, y, surface.channels() - 1));
        layer(x, y, c) = weight(x, y) * surface(x, y, c) + select(adds, before(x, y, c), 0.0F);

        surface.declare();
        start_at_zero(hat);
        whole_tiles(before, layer);
        schedules::schedule_layer(layer, {weight}, parameters());
        layer.specialize(adds);
    }
};

/// The same for everything that coarser levels will blur. An extra plane holds alpha times
/// position, with the position clamped to the range of those levels.
class ExtractOnward : public Scheduled<ExtractOnward> {
public:
    RingInput surface{"surface"};
    Input<Floats> hat{"hat"};
    Input<float> least_position{"least_position"};
    Input<float> greatest_position{"greatest_position"};
    Input<bool> adds{"adds"};
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr last = surface.channels() - 1;
        const Expr position = surface(x, y, last);
        Func weights("weights");
        weights(x, y) = {
            hat_weight(hat, position),
            hat_weight(hat, position) * clamp(position, least_position, greatest_position)};
        output(x, y, c) = select(c < last, weights(x, y)[0], weights(x, y)[1]) *
                              surface(x, y, within(min(c, last - 1), surface.planes.dim(2))) +
                          select(adds, before(x, y, c), 0.0F);

        surface.declare();
        start_at_zero(hat);
        whole_tiles(before, output);
        schedules::schedule_layer(output, {weights}, parameters());
        output.specialize(adds);
    }
};

/// After downsampling, divides by alpha to recover the mean position.
class MeanPosition : public Scheduled<MeanPosition> {
public:
    Input<Planes> before{"before"};  ///< Alpha, and alpha times position.
    Output<Planes> position{"position"};

    void generate() {
        position(x, y, c) = before(x, y, 1) / max(before(x, y, 0), least_weight);

        whole_tiles(before, position);
        schedules::schedule_in_place(position, {}, parameters());
    }
};

/// Convolves with a chunk of columns from one quadrant of a kernel, and their three mirror images.
///
/// With signs of 1 or -1 for those images, and i and j counted from the chunk's first taps:
///   folded(x, j) = input(x, y + j) + sign_down · input(x, y - j)
///   column(x, i) = sum over j of taps(i, j) · folded(x, j)
///   output(x)    = sum over i of column(x + i, i) + sign_across · column(x - i, i)
/// That is a quarter of the multiplications of the plain sum, and all of them on whole vectors.
class Convolve : public Scheduled<Convolve> {
public:
    GeneratorParam<int> columns{"columns", detail::tap_chunk_columns};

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
        taps.dim(1).set_stride(detail::tap_chunk_columns);
        whole_tiles(before, output);
        schedules::schedule_convolve({column, i, j.x, sign_down == 1.0F, output}, parameters());
    }
};

const Listing layers_listing("focus", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name :
         {"find_layers", "extract_layer", "extract_onward", "mean_position"})
        table.add("focus." + name, name);
});

const Listing convolve_listing("pyramid", [](Library& table, const schedules::Parameters& /*p*/) {
    for (int i = 0; i < detail::tap_chunk_columns / 2; ++i) {
        table.add("pyramid.convolve[" + std::to_string(i) + "]", "convolve",
                  {{"columns", std::to_string(2 * i + 2)}});
    }
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindLayers, find_layers)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::ExtractLayer, extract_layer)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::ExtractOnward, extract_onward)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::MeanPosition, mean_position)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Convolve, convolve)
