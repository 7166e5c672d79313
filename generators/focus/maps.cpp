// From a map's stored values to denoised radii on a level of the pyramid. Each makes one row.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {

/// Value to radius.
class Defocus : public Scheduled<Defocus> {
public:
    Input<Planes> values{"values"};
    Input<Floats> optics{"optics"};
    Input<bool> reciprocal{"reciprocal"};
    Output<Planes> radii{"radii"};

    void generate() {
        namespace field = detail::optics_field;
        const Expr value =
            clamp(values(x, y, c), optics(field::least_value), optics(field::greatest_value));
        radii(x, y, c) =
            optics(field::offset) + optics(field::scale) * select(reciprocal, 1 / value, value);

        start_at_zero(optics);
        whole_tiles(values, radii);
        schedules::schedule_in_place(radii, {}, parameters());
        radii.specialize(reciprocal);
    }
};

/// Removes outliers and noise, and sharpens edges.
///
/// A value is first clamped to the range of its eight neighbours. Where their gradient and any
/// ridge are within the noise, it becomes the mean of all nine. Elsewhere it may get an unsharp
/// mask, since a low-resolution map has blurred edges. The result stays within the neighbours'
/// range, except on a ridge or in a valley, because blur flattens thin objects most.
class Denoise : public Scheduled<Denoise> {
public:
    RingInput map{"map"};  ///< It starts one row above the output, and one column to the left.
    Input<float> per_noise{"per_noise"};
    Input<float> steepening{"steepening"};  ///< From 0 for none to 1.
    Output<Planes> output{"output"};

    void generate() {
        std::vector<Expr> neighbours;
        for (int i = 0; i < 9; ++i) {
            if (i != 4) neighbours.push_back(map(x + i % 3, y + i / 3));
        }
        Expr least = neighbours[0];
        Expr greatest = least;
        for (const Expr& neighbour : neighbours) {
            least = min(least, neighbour);
            greatest = max(greatest, neighbour);
        }
        const Expr centre = clamp(map(x + 1, y + 1), least, greatest);

        Expr steps = 0.0F;
        Expr ridge = 0.0F;
        Expr valley = 0.0F;
        for (int i = 0; i < 4; ++i) {
            const Expr one = strict_float(neighbours[i] - centre);
            const Expr opposite = strict_float(neighbours[7 - i] - centre);
            steps += one + opposite;
            ridge = max(ridge, -max(one, opposite));
            valley = max(valley, min(one, opposite));
        }
        constexpr float unsharp_gain = 2;
        const auto& n = neighbours;
        const Expr gradient = max(abs(n[0] + n[3] + n[5] - n[2] - n[4] - n[7]),
                                  abs(n[0] + n[1] + n[2] - n[5] - n[6] - n[7]),
                                  abs(n[3] + n[0] + n[1] - n[6] - n[7] - n[4]),
                                  abs(n[1] + n[2] + n[4] - n[3] - n[5] - n[6])) *
                              (1.0F / 3);
        const Expr edge = saturate(max(gradient, ridge, valley) * per_noise - 1);
        const Expr gain = lerp(Expr(1.0F / 9), -unsharp_gain / 8 * steepening, edge);
        output(x, y, c) = clamp(centre + gain * steps, min(least, centre - steepening * valley),
                                max(greatest, centre + steepening * ridge));

        map.declare();
        whole_tiles(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Linear interpolation along a row: output x lies `fractions` of the way on from `columns`.
class Stretch : public Scheduled<Stretch> {
public:
    Input<Floats> row{"row"};
    Input<List> columns{"columns"};
    Input<Floats> fractions{"fractions"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr left = unsafe_promise_clamped(columns(x), 0, row.dim(0).max() - 1);
        output(x, y, c) = row(left) + fractions(x) * (row(left + 1) - row(left));

        start_at_zero(row);
        whole_tiles(columns, fractions, output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// The same between two rows.
class Blend : public Scheduled<Blend> {
public:
    Input<Floats> upper{"upper"};
    Input<Floats> lower{"lower"};
    Input<float> fraction{"fraction"};
    Output<Planes> output{"output"};

    void generate() {
        output(x, y, c) = upper(x) + fraction * (lower(x) - upper(x));

        whole_tiles(upper, lower, output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

const Listing maps_listing("untuned", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"defocus", "denoise", "stretch", "blend"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Defocus, defocus)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Denoise, denoise)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Stretch, stretch)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Blend, blend)
