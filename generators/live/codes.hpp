// What the generators of live plans share.
#pragma once

#include "generators/focus/tiles.hpp"
#include "schedules/live.hpp"

namespace phasorblur::generators {

using Codes = Halide::Buffer<int16_t, 2>;

/// As RingInput, for codes or for pairs of them. Slots still count floats.
template <typename Element>
struct RingOf {
    explicit RingOf(const std::string& name) : planes(name), slots(name + "_slots") {}

    Expr operator()(const Expr& column, const Expr& row, const Expr& channel = 0) const {
        return planes(column, within(slots(row), planes.dim(1)), channel);
    }

    void declare() {
        start_at_zero(planes);
        planes.dim(1).set_stride(static_cast<int>(sizeof(float) / sizeof(Element)));
        start_at_zero(slots);
    }

    Halide::GeneratorInput<Halide::Buffer<Element, 3>> planes;
    Halide::GeneratorInput<List> slots;
};

inline Expr as_code(const Expr& value) {
    return Halide::cast<int16_t>(value);
}

/// a · b / 2^15, rounded. Every instruction set but SSE2 has this as one instruction.
inline Expr times_q15(const Expr& a, const Expr& b) {
    return Halide::rounding_mul_shift_right(a, b, 15);
}

/// The guided filter's guide, from linear light. The square root is close enough to the stored
/// values.
inline Expr guide_from_light(const Expr& light, const Expr& white) {
    return sqrt(saturate(light * (1 / white)));
}

}  // namespace phasorblur::generators
