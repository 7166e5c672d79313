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

/// From 0 to `white`, within 0.004 of a code.
inline Expr srgb_to_light(const Expr& v, float white = 1) {
    return select(v < 0.04045F * white, v * (1 / 12.92F / white),
                  polynomial(v,
                             {0.000871608692, 0.0345013660, 0.498123562, 0.771896115, -0.541181190,
                              0.323437112, -0.0876799558},
                             1.0 / white));
}

/// To codes from 0 to 255, plus `bias`, within 0.09 of a code. The curve is nearly straight in
/// √light.
inline Expr light_to_srgb(const Expr& light, float bias = 0) {
    return select(light < 0.0031308F, light * (255 * 12.92F) + bias,
                  polynomial(sqrt(light), {bias - 10.2279507, 387.077566, -357.699047, 518.055923,
                                           -414.038685, 131.914764}));
}

/// To values from 0 to 1, within 0.002 of a code, for the price of a second root. With the error of
/// srgb_to_light(), that is less than dither leaves to spare, so flat colours stay flat.
inline Expr light_to_fine_srgb(const Expr& light) {
    return select(light < 0.0031308F, light * 12.92F,
                  polynomial(sqrt(sqrt(light)), {-15.6417201, 41.3164029, 320.129034, -147.259378,
                                                 73.8317347, -17.3777475}) /
                      255);
}

}  // namespace phasorblur::generators
