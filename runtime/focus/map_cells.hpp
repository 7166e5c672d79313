// Where the values of a small map lie on the image. Each stands for a cell of pixels.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/range.hpp"
#include "phasorblur/focus.hpp"

namespace phasorblur::detail {

/// One direction. A pixel belongs to the cell that holds its centre.
struct CellAxis {
    /// A pixel looks at its own cell, and at the one on each side.
    static constexpr int neighbours = 3;
    /// The most pixels, in one direction, from which a cell's colour is judged.
    static constexpr int most_probes = 4;

    Index pixels;
    Index cells;

    [[nodiscard]] Index cell_of(Index pixel) const {
        return (2 * pixel + 1) * cells / (2 * pixels);
    }
    [[nodiscard]] Index first_pixel(Index cell) const {
        return ceil_divide(2 * cell * pixels - cells, 2 * cells);
    }
    [[nodiscard]] Index largest_cell() const { return ceil_divide(pixels, cells); }

    [[nodiscard]] Index neighbour(Index pixel, int which) const {
        return std::clamp<Index>(cell_of(pixel) + which - 1, 0, cells - 1);
    }
    [[nodiscard]] Range around(Index pixel) const {
        return {neighbour(pixel, 0), neighbour(pixel, neighbours - 1) + 1};
    }
    /// Of the neighbours: a quadratic B-spline, which keeps a slope straight.
    [[nodiscard]] std::array<float, neighbours> weights(Index pixel) const;

    [[nodiscard]] int probes() const {
        return static_cast<int>(std::min<Index>(largest_cell(), most_probes));
    }
    /// The probes are spread evenly over their cell.
    [[nodiscard]] Index probe(Index cell, int which) const {
        const Index first = first_pixel(cell);
        return first + (first_pixel(cell + 1) - first) * (2 * which + 1) / (2 * probes());
    }
};

struct MapCells {
    MapCells(const Layout& layout, Point grid);

    CellAxis across;
    CellAxis down;

    /// Tables for the pipelines, indexed (column, which). Each row is `pitch` long, and repeats its
    /// last column for a granule.
    int pitch;
    std::vector<std::int32_t> probes;      ///< By cell.
    std::vector<std::int32_t> neighbours;  ///< By pixel.
    std::vector<float> weights;            ///< By pixel.
};

}  // namespace phasorblur::detail
