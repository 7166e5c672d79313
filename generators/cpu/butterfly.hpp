// Complex arithmetic, and the smallest Fourier transforms.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "generators/generator.hpp"

namespace phasorblur::generators {

struct Complex {
    Expr re;
    Expr im;
};

/// Stops Halide from reassociating a sum, which would lose the subexpressions that a butterfly's
/// outputs share.
inline Expr as_written(Halide::Internal::Call::IntrinsicOp operation, const Expr& a,
                       const Expr& b) {
    using Halide::Internal::Call;
    return Call::make(a.type(), operation, {a, b}, Call::PureIntrinsic);
}
inline Expr plus(const Expr& a, const Expr& b) {
    return as_written(Halide::Internal::Call::strict_add, a, b);
}
inline Expr minus(const Expr& a, const Expr& b) {
    return as_written(Halide::Internal::Call::strict_sub, a, b);
}

inline Complex operator+(const Complex& a, const Complex& b) {
    return {plus(a.re, b.re), plus(a.im, b.im)};
}
inline Complex operator-(const Complex& a, const Complex& b) {
    return {minus(a.re, b.re), minus(a.im, b.im)};
}
inline Complex operator*(const Complex& a, const Complex& b) {
    return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
inline Complex operator*(const Complex& a, double factor) {
    return {a.re * static_cast<float>(factor), a.im * static_cast<float>(factor)};
}

/// a - ib and a + ib, which need no multiplication.
inline std::array<Complex, 2> plus_minus_i(const Complex& a, const Complex& b) {
    return {{{plus(a.re, b.im), minus(a.im, b.re)}, {minus(a.re, b.im), plus(a.im, b.re)}}};
}

/// The transform of 2, 3, 4 or 6 values.
inline std::vector<Complex> butterfly(const std::vector<Complex>& v) {
    if (v.size() == 2) return {v[0] + v[1], v[0] - v[1]};
    if (v.size() == 3) {
        const Complex sum = v[1] + v[2];
        const auto [one, two] = plus_minus_i(v[0] - sum * 0.5, (v[1] - v[2]) * std::sqrt(0.75));
        return {v[0] + sum, one, two};
    }
    if (v.size() == 4) {
        const auto [one, three] = plus_minus_i(v[0] - v[2], v[1] - v[3]);
        return {(v[0] + v[2]) + (v[1] + v[3]), one, (v[0] + v[2]) - (v[1] + v[3]), three};
    }
    // 2 and 3 are coprime, so with this index map (Good-Thomas) there are no twiddle factors.
    const auto even = butterfly({v[0] + v[3], v[2] + v[5], v[4] + v[1]});
    const auto odd = butterfly({v[0] - v[3], v[2] - v[5], v[4] - v[1]});
    return {even[0], odd[1], even[2], odd[0], even[1], odd[2]};
}

}  // namespace phasorblur::generators
