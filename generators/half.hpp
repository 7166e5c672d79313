// Half floats as bits in 32-bit words, for targets that have no such type.
#pragma once

#include <cmath>

#include "generators/generator.hpp"

namespace phasorblur::generators {

using Halide::cast;

inline Expr word(uint32_t bits) {
    return Halide::Internal::make_const(Halide::UInt(32), bits);
}

/// 0 for NaN and the infinities.
inline Expr float_of_half(const Expr& bits) {
    const Expr magnitude = bits & 0x7FFF;
    const Expr normal = reinterpret<float>((magnitude << 13) + word(112U << 23));
    const Expr value = select(magnitude < 0x400, cast<float>(magnitude) * std::ldexp(1.0F, -24),
                              magnitude < 0x7C00, normal, 0.0F);
    return select(bits >= 0x8000, -value, value);
}

/// Rounds to the nearest, and saturates.
inline Expr half_of_float(const Expr& value) {
    const Expr magnitude = min(abs(value), 65504.0F);
    const Expr bits = reinterpret<uint32_t>(magnitude);
    const Expr normal = (bits + 0xFFF + ((bits >> 13) & 1) - word(112U << 23)) >> 13;
    const Expr subnormal = cast<uint32_t>(magnitude * std::ldexp(1.0F, 24) + 0.5F);
    return select(magnitude < std::ldexp(1.0F, -14), subnormal, normal) |
           select(value < 0, word(0x8000), word(0));
}

}  // namespace phasorblur::generators
