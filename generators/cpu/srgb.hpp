// The sRGB curve without a table.
#pragma once

#include <cmath>
#include <vector>

#include "generators/generator.hpp"

namespace phasorblur::generators {

/// Evaluates a polynomial in v · unit, with coefficients from the constant term up. `unit` is
/// folded into them, and so costs nothing.
inline Expr polynomial(const Expr& v, const std::vector<double>& coefficients, double unit = 1) {
    Expr sum;
    for (auto power = static_cast<int>(coefficients.size()); power-- > 0;) {
        const auto term = static_cast<float>(coefficients[power] * std::pow(unit, power));
        sum = sum.defined() ? sum * v + term : Expr(term);
    }
    return sum;
}

// 8-bit sRGB is common enough to deserve better than a table, whose gathers cost more than all the
// rest of a large blur. These are minimax fits to the curve of IEC 61966-2-1.

/// From 0 to `white`, within 5.5e-6.
inline Expr srgb_to_light(const Expr& v, float white = 1) {
    return select(v < 0.04045F * white, v * (1 / 12.92F / white),
                  polynomial(v,
                             {0.000914668876, 0.0331372504, 0.511457013, 0.717001164, -0.434579896,
                              0.226725204, -0.0546608015},
                             1.0 / white));
}

/// To codes from 0 to 255, plus `bias`, within 0.09 of a code. The curve is nearly straight in
/// √light.
inline Expr light_to_srgb(const Expr& light, float bias = 0) {
    return select(light < 0.0031308F, light * (255 * 12.92F) + bias,
                  polynomial(sqrt(light), {bias - 10.2279507, 387.077566, -357.699047, 518.055923,
                                           -414.038685, 131.914764}));
}

}  // namespace phasorblur::generators
