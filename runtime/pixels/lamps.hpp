// Options::lamps: the highlights' gain at each pixel, which falls to nothing round large lights.
//
//   density = the fraction of bright pixels under a tent window, 1.5 radii to each side
//   gain    = highlights + lamps · (1 where the density is low, falling smoothly to 0)
//
// The density is smooth, so it is found on a grid of cells, from one row of pixels in each.
#pragma once

#include <array>

#include "base/arena.hpp"
#include "pixels/converter.hpp"

namespace phasorblur::detail {

/// The most cells that the window reaches to each side.
inline constexpr int most_lamp_reach = 7;

class LampGains {
public:
    /// No image's blur is larger than `radius`, and gains are read up to `held_rows` after their
    /// rows could first be blurred. If `radius_varies`, it may also be any less.
    LampGains(Arena& arena, const Layout& layout, const Options& options, double radius,
              int held_rows, bool radius_varies);

    /// How many rows further it must look, before a row has its gains: at any radius up to this
    /// one, and in the present image.
    static int lookahead_at(double radius);
    [[nodiscard]] int lookahead() const { return (reach_ + 1) * cell_ + 1; }

    /// Begins an image, with its own values of the constructor's two.
    void start(double radius, int held_rows);
    /// Is shown each row of the image, in order. `scratch` has room for a decoded one.
    void look(ConstView row, Index y, FloatRow scratch);
    void finish();

    /// The rows before this have their gains.
    [[nodiscard]] Index rows_known() const;
    /// For a row of pixels, or of a pyramid's level 1 or 2, whose samples count from the image's
    /// corner. It may start a few samples outside, and be read to the end of a granule.
    [[nodiscard]] Highlights at(Index column, Index row, int level = 0) const;

private:
    static constexpr int levels = 3;

    void add_densities(FloatRow light);
    void add_gains();
    [[nodiscard]] float* densities(Index node) const;
    [[nodiscard]] float* gains(Index node, int level) const;

    Converter converter_;
    const Pipelines* pipelines_;
    int width_;
    float highlights_;
    float lamps_;
    int density_stride_;
    float* densities_;  // blurred along rows, in a ring; then two rows of scratch
    std::array<int, levels + 1> level_starts_{};
    int capacity_;
    float* gains_;  // a ring of rows, each with all its levels

    // A node is a row of pixels that is measured: one in every `cell_`.
    int cell_ = 0;
    int cells_ = 0;  // across
    int reach_ = 0;
    std::array<float, most_lamp_reach + 1> tent_{};
    Index nodes_measured_ = 0;
    Index nodes_made_ = 0;
    bool finished_ = false;
};

}  // namespace phasorblur::detail
