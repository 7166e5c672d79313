// Complex arithmetic, and the smallest Fourier transforms, in place.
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
using Values = std::vector<Complex>;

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
inline Values butterfly(const Values& v) {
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

/// Swaps real and imaginary parts. Done before and after a transform, it gives the inverse times
/// the length.
inline Values swapped(Values values) {
    for (Complex& value : values) std::swap(value.re, value.im);
    return values;
}

/// Each real part, and then its imaginary part.
inline std::vector<Expr> floats_of(const Values& values) {
    std::vector<Expr> floats;
    for (const Complex& value : values) floats.insert(floats.end(), {value.re, value.im});
    return floats;
}

/// The vectors that one butterfly takes, from a function of (lane, re_im, vector) and perhaps a
/// row.
class Legs {
public:
    Legs(const Expr& first, const Expr& stride, int radix, Expr row = {}) : row_(std::move(row)) {
        for (int k = 0; k < radix; ++k) vectors_.push_back(first + k * stride);
    }

    /// The same, with a promise that there are only `count` vectors.
    [[nodiscard]] Legs within(const Expr& count) const {
        Legs legs = *this;
        for (Expr& vector : legs.vectors_) vector = unsafe_promise_clamped(vector, 0, count - 1);
        return legs;
    }

    [[nodiscard]] Values in(const Func& func) const {
        Values values;
        values.reserve(vectors_.size());
        for (const Expr& vector : vectors_)
            values.push_back({at(func, 0, vector), at(func, 1, vector)});
        return values;
    }

    /// All are worked out before any is stored.
    void replace(const Func& func, const Values& values) const {
        at(func, re_ims(), vectors()) = Halide::gather(floats_of(values));
    }

    /// These two scatter floats_of() some values to the legs.
    [[nodiscard]] Expr re_ims() const {
        return Halide::scatter(floats_of(Values(vectors_.size(), {0, 1})));
    }
    [[nodiscard]] Expr vectors() const {
        std::vector<Expr> twice;
        for (const Expr& vector : vectors_) twice.insert(twice.end(), 2, vector);
        return Halide::scatter(twice);
    }

private:
    [[nodiscard]] Halide::FuncRef at(const Func& func, const Expr& re_im,
                                     const Expr& vector) const {
        return row_.defined() ? func(x, re_im, vector, row_) : func(x, re_im, vector);
    }

    std::vector<Expr> vectors_;
    Expr row_;
};

}  // namespace phasorblur::generators
