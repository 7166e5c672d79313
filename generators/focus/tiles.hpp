// What the generators of depth of field share.
#pragma once

#include "generators/generator.hpp"
#include "schedules/focus.hpp"

namespace phasorblur::generators {

using Floats = Halide::Buffer<float, 1>;
using Plane = Halide::Buffer<float, 2>;
using TileFlags = Halide::Buffer<uint32_t, 2>;

/// Two inputs that act as one: planes whose rows may lie in a ring, and the slot of each row.
struct RingInput {
    explicit RingInput(const std::string& name) : planes(name), slots(name + "_slots") {}

    Expr operator()(const Expr& column, const Expr& row, const Expr& channel = 0) const {
        return planes(column, within(slots(row), planes.dim(1)), channel);
    }
    [[nodiscard]] Expr channels() const { return planes.dim(2).extent(); }

    void declare() {
        start_at_zero(planes);
        slotted(planes);
        start_at_zero(slots);
    }

    Halide::GeneratorInput<Planes> planes;
    Halide::GeneratorInput<List> slots;
};

/// Declares that buffers start at 0 and are a whole number of tiles wide.
template <typename... Buffers>
void whole_tiles(Buffers&... buffers) {
    (start_at_zero(buffers), ...);
    (buffers.dim(0).set_extent(buffers.dim(0).extent() / detail::tile_columns *
                               detail::tile_columns),
     ...);
}

inline Expr saturate(const Expr& value) {
    return clamp(value, 0.0F, 1.0F);
}

inline Expr square(const Expr& value) {
    return value * value;
}

/// Keeps a division by a sum of weights finite where there are none.
inline constexpr float least_weight = 1e-20F;

/// The weight of a surface's position in the planes of outline_plane, given its alpha.
/// Interpolation then takes the position from the samples that hold some of that surface.
inline Expr position_weight(const Expr& alpha) {
    constexpr float least = 1e-3F;
    return 1 - (1 - least) * strict_float(1 - alpha);
}

/// flags(tile, y) is the union of `bits`, an expression of x and y, over the tile's columns. Only
/// the first `columns` count.
inline void flag_tiles(const Func& flags, const Expr& bits, const Expr& columns) {
    Func valid("valid");
    valid(x, y) = select(x < columns, Halide::cast<uint32_t>(bits), Halide::cast<uint32_t>(0));
    // A tree reduction: each step ORs the two halves of what is left.
    std::vector<Func> folds;
    Func last("whole");
    last(x, c, y) = valid(c * detail::tile_columns + x, y);
    for (int half = detail::tile_columns / 2; half > 0; half /= 2) {
        Func folded("folded" + std::to_string(half));
        folded(x, c, y) = last(x, c, y) | last(x + half, c, y);
        folds.push_back(last = folded);
    }
    flags(x, y) = last(0, x, y);
    schedules::schedule_flags(folds, flags);
}

}  // namespace phasorblur::generators
