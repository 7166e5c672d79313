// The sRGB curve without a table.
#pragma once

#include <initializer_list>
#include <iterator>

#include "generator.hpp"

namespace phasorblur::generators {

/// Coefficients are from the constant term up.
inline Expr polynomial(const Expr& v, std::initializer_list<float> coefficients) {
    Expr sum;
    for (auto a = std::rbegin(coefficients); a != std::rend(coefficients); ++a) {
        sum = sum.defined() ? sum * v + *a : Expr(*a);
    }
    return sum;
}

// 8-bit sRGB is common enough to deserve better than a table, whose gathers cost more than all the
// rest of a large blur. These are minimax fits to the curve of IEC 61966-2-1.

/// From 0 to 1, within 5.5e-6.
inline Expr srgb_to_light(const Expr& v) {
    return select(v < 0.04045F, v * (1 / 12.92F),
                  polynomial(v, {0.000914668876F, 0.0331372504F, 0.511457013F, 0.717001164F,
                                 -0.434579896F, 0.226725204F, -0.0546608015F}));
}

/// To codes from 0 to 255, within 0.09 of a code. The curve is nearly straight in √light.
inline Expr light_to_srgb(const Expr& light) {
    return select(light < 0.0031308F, light * (255 * 12.92F),
                  polynomial(sqrt(light), {-10.2279507F, 387.077566F, -357.699047F, 518.055923F,
                                           -414.038685F, 131.914764F}));
}

}  // namespace phasorblur::generators
