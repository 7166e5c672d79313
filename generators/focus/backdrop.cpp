// A guess at what a lens sees round an outline, and the sharp picture hides.
//
// It is a pull-push pyramid (Gortler et al., 1996) in which the far parts of outlines outweigh all
// other pixels, so each cell has the colour of the surface just behind the outlines in its reach. A
// pixel reads the level whose cells are as large as its blur, as that is how far round an outline
// it can see.
#include "generators/focus/far_part.hpp"
#include "schedules/focus.hpp"

namespace phasorblur::generators {

/// The pyramid's base: weight · (the light's channels, 1, how far from the focus).
class FavourHidden : public Scheduled<FavourHidden> {
public:
    Input<Planes> light{"light"};
    Input<Planes> parts{"parts"};
    Input<Buffer<float, 1>> spacing{"spacing"};
    Input<int> colours{"colours"};
    Input<float> white{"white"};
    Output<Planes> sums{"sums"};

    void generate() {
        namespace field = detail::spacing_field;
        namespace plane = detail::part_plane;
        const auto depth_at = [&](int place) {
            const Expr steps = parts(x, y, place) - spacing(field::pivot_place);
            return spacing(field::pivot_depth) +
                   steps * select(steps < 0, spacing(field::near_step), spacing(field::far_step));
        };
        const Expr channels = light.dim(2).extent();
        const auto whole = [&](const Expr& i) { return light(x, y, clamp(i, 0, channels - 1)); };
        const Expr split = parts(x, y, plane::near_place) < parts(x, y, plane::far_place);
        const auto behind = [&](const Expr& i) {
            return whole(i) -
                   select(split, parts(x, y, plane::light + clamp(i, 0, channels - 1)), 0.0F);
        };
        const Expr far_share = 1 - select(split, parts(x, y, plane::near_share), 0.0F);
        const Expr depth = depth_at(plane::far_place);

        // Away from outlines, it is the farther pixels that are likely to go on behind others.
        const Expr farness =
            (parts(x, y, plane::far_place) + 0.2F) / (spacing(field::last_place) + 0.2F);

        constexpr float outline_gain = 3000;
        Func weights("weights");  // of the whole pixel and of its far part, and how far that is
        const Expr weight = trust_in(behind, far_share, colours, white);
        weights(x, y) = {
            weight * farness * farness / outline_gain,
            select(split, weight * far_share * max(depth - depth_at(plane::near_place), 0), 0.0F),
            0.875F * abs(depth)};
        const auto w = weights(x, y);
        sums(x, y, c) = select(c < channels, w[0] * whole(c) + w[1] * behind(c),
                               (w[0] + w[1] * far_share) * select(c == channels, 1.0F, w[2]));

        start_at_zero(light);
        start_at_zero(parts);
        start_at_zero(spacing);
        whole_granules(sums);
        schedules::schedule_in_place(sums, {weights}, parameters());
    }
};

/// A row of the next level from four of this one, by (1 3 3 1) / 8 in both directions.
class Halve : public Scheduled<Halve> {
public:
    Input<Planes> input{"input"};
    Input<List> slots{"slots"};
    Output<Planes> output{"output"};

    void generate() {
        const auto smooth = [](const auto& at) { return at(0) + at(3) + 3 * (at(1) + at(2)); };
        Func column("column");
        column(x, y, c) =
            smooth([&](int j) { return input(x, within(slots(j), input.dim(1)), c); });
        output(x, y, c) = smooth([&](int i) { return column(2 * x + i, y, c); }) * (1.0F / 64);

        slotted(input);
        start_at_zero(slots);
        whole_granules(output);
        schedules::schedule_halve(column, output, parameters());
    }
};

/// The transpose of Halve, which is linear interpolation. Columns 0 and 1 lie in input column 1.
class Redouble : public Scheduled<Redouble> {
public:
    Input<Planes> nearer{"nearer"};
    Input<Planes> farther{"farther"};
    Output<Planes> output{"output"};

    void generate() {
        const auto column = [&](const Expr& i) { return 3 * nearer(i, y, c) + farther(i, y, c); };
        output(x, y, c) = (3 * column(x / 2 + 1) + column(x / 2 + x % 2 * 2)) * (1.0F / 16);

        start_at_zero(nearer);
        start_at_zero(farther);
        whole_granules(output);
        schedules::schedule_redouble(output, parameters());
    }
};

/// A cell keeps its own colour up to `own_depth` from the focus, and from `coarser_depth` takes the
/// coarser level's. In place on `coarser`.
class Settle : public Scheduled<Settle> {
public:
    Input<Planes> coarser{"coarser"};
    Input<Planes> sums{"sums"};
    Input<float> own_depth{"own_depth"};
    Input<float> coarser_depth{"coarser_depth"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr channels = output.dim(2).extent();
        Func per_weight("per_weight");
        Func passed_on("passed_on");
        per_weight(x, y) = 1 / max(sums(x, y, channels), 1e-37F);
        const Expr depth = sums(x, y, channels + 1) * per_weight(x, y);
        passed_on(x, y) = clamp((depth - own_depth) * (1 / (coarser_depth - own_depth)), 0, 1);
        output(x, y, c) = lerp(sums(x, y, c) * per_weight(x, y), coarser(x, y, c), passed_on(x, y));

        start_at_zero(coarser);
        start_at_zero(sums);
        whole_granules(output);
        schedules::schedule_in_place(output, {per_weight, passed_on}, parameters());
    }
};

const Listing backdrop_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"favour_hidden", "halve", "redouble", "settle"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FavourHidden, favour_hidden)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Halve, halve)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Redouble, redouble)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Settle, settle)
