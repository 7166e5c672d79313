// Between stored values and the light that is filtered. These run in place, on a row in L1.
#include <cmath>

#include "generator.hpp"

namespace phasorblur::generators {

/// Linear interpolation in a table whose knots are spaced as floats are, so that a value's own bits
/// are its index and fraction.
class ApplyCurve : public Scheduled<ApplyCurve> {
public:
    Input<Planes> planes{"planes"};
    Input<Buffer<float, 1>> table{"table"};
    Output<Planes> output{"output"};

    void generate() {
        constexpr int fraction_bits = 23 - detail::curve_bits;
        const Expr least = std::ldexp(1.0F, -detail::curve_octaves);
        output(x, y, c) = extended(planes(x, y, c), [&](const Expr& value) {
            const Expr position =
                reinterpret<int32_t>(max(value, least)) - reinterpret<int32_t>(least);
            const Expr knot = clamp(position >> fraction_bits, 0, detail::curve_knots - 1);
            const Expr fraction = cast<float>(position & ((1 << fraction_bits) - 1)) *
                                  std::ldexp(1.0F, -fraction_bits);
            return table(knot) + (table(knot + 1) - table(knot)) * fraction;
        });

        start_at_zero(table);
        start_at_zero(planes);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Weights each pixel's colour for filtering, or undoes that: by its alpha if that is straight, and
/// by a gain for highlights.
///
/// A pixel's level is its brightest channel, so the gain keeps its hue. From the knee up to white,
/// `highlights` is added to the level along a ramp. That can be undone exactly, which leaves flat
/// areas as they were, while light spread thinly enough to fall under the knee keeps its gain.
class Weigh : public Scheduled<Weigh> {
public:
    GeneratorParam<bool> undo{"undo", false};

    Input<Planes> planes{"planes"};  ///< The colours, and then any alpha.
    Input<int> colours{"colours"};
    Input<bool> straight{"straight"};
    Input<float> white{"white"};  ///< The value that stands for 1 in the planes.
    Input<float> highlights{"highlights"};
    Output<Planes> output{"output"};  ///< The colours alone.

    void generate() {
        constexpr float knee = 0.9F;
        const auto colour = [&](const Expr& channel) {
            return planes(x, y, within(min(channel, colours - 1), planes.dim(2)));
        };
        const Expr last = planes.dim(2).max();
        const Expr alpha = select(last < colours, 1.0F, planes(x, y, last) / white);
        const Expr per_alpha = select(abs(alpha) > 1e-12F, 1 / alpha, 0.0F);

        const Expr brightest = max(colour(0), colour(1), colour(2), colour(3)) / white;
        const Expr level = max(select(straight && !undo, brightest, brightest * per_alpha), knee);
        const Expr ramp = undo ? 1 - knee + highlights : Expr(1 - knee);
        const Expr added = highlights * min((level - knee) / ramp, 1.0F);

        Func weight("weight");
        weight(x, y) = undo ? (1 - added / level) * select(straight, per_alpha, 1.0F)
                            : (1 + added / level) * select(straight, alpha, 1.0F);
        output(x, y, c) = planes(x, y, c) * weight(x, y);

        start_at_zero(planes);
        whole_granules(output);
        schedules::schedule_in_place(output, {weight}, parameters());
    }
};

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::ApplyCurve, apply_curve)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Weigh, weigh)
