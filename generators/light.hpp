// Between stored values and the light that is filtered, for processors and devices alike.
#pragma once

#include <cmath>

#include "generators/generator.hpp"

namespace phasorblur::generators {

/// Linear interpolation in a table whose knots are spaced as floats are, so that a value's own bits
/// are its index and fraction.
inline Expr through_curve(const Expr& value, const Func& table) {
    constexpr int fraction_bits = 23 - detail::curve_bits;
    const Expr least = std::ldexp(1.0F, -detail::curve_octaves);
    const Expr position =
        reinterpret<int32_t>(clamp(value, least, 1.0F)) - reinterpret<int32_t>(least);
    const Expr knot = clamp(position >> fraction_bits, 0, detail::curve_knots - 1);
    const Expr fraction = Halide::cast<float>(position & ((1 << fraction_bits) - 1)) *
                          std::ldexp(1.0F, -fraction_bits);
    return table(knot) + (table(knot + 1) - table(knot)) * fraction;
}

/// The gain of highlights along a row: `everywhere`, or else, if that is negative, a mix of two
/// rows.
struct HighlightGain {
    [[nodiscard]] Expr operator()() const {
        return select(everywhere < 0, lerp(rows(x, 0), rows(x, 1), fraction), everywhere);
    }

    Halide::GeneratorInput<float> everywhere{"everywhere"};
    Halide::GeneratorInput<Halide::Buffer<float, 2>> rows{"gain_rows"};
    Halide::GeneratorInput<float> fraction{"fraction"};
};

/// What a pixel's colour is multiplied by for filtering, or to undo that: its alpha if that is
/// straight, and a gain for highlights.
///
/// A pixel's level is its brightest channel, so the gain keeps its hue. From the knee up to white,
/// `highlights` is added to the level along a ramp. This is inverted exactly after the blur, so
/// flat areas are unchanged. A highlight that is spread thinly enough to fall under the knee keeps
/// its gain.
inline Expr colour_weight(const Expr& brightest, const Expr& alpha, const Expr& straight,
                          const Expr& highlights, bool undo) {
    constexpr float knee = detail::highlight_knee;
    const Expr per_alpha = select(abs(alpha) > 1e-12F, 1 / alpha, 0.0F);
    const Expr level = max(select(straight && !undo, brightest, brightest * per_alpha), knee);
    const Expr ramp = undo ? 1 - knee + highlights : Expr(1 - knee);
    const Expr added = highlights * min((level - knee) / ramp, 1.0F);
    return undo ? (1 - added / level) * select(straight, per_alpha, 1.0F)
                : (1 + added / level) * select(straight, alpha, 1.0F);
}

}  // namespace phasorblur::generators
