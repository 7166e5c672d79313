#include "focus/map_cells.hpp"

#include "contract/pipelines.hpp"

namespace phasorblur::detail {

std::array<float, CellAxis::neighbours> CellAxis::weights(Index pixel) const {
    // How far through its cell the pixel's centre is.
    const float t =
        static_cast<float>((2 * pixel + 1) * cells % (2 * pixels)) / static_cast<float>(2 * pixels);
    return {(1 - t) * (1 - t) / 2, 0.5F + t * (1 - t), t * t / 2};
}

MapCells::MapCells(const Layout& layout, Point grid)
    : across{layout.width, grid.x}, down{layout.height, grid.y}, pitch(layout.width + granule) {
    for (int which = 0; which < across.probes(); ++which) {
        for (Index x = 0; x < pitch; ++x) {
            const Index cell = std::min(x, across.cells - 1);
            probes.push_back(static_cast<std::int32_t>(across.probe(cell, which)));
        }
    }
    for (int which = 0; which < CellAxis::neighbours; ++which) {
        for (Index x = 0; x < pitch; ++x) {
            const Index pixel = std::min(x, across.pixels - 1);
            neighbours.push_back(static_cast<std::int32_t>(across.neighbour(pixel, which)));
            weights.push_back(across.weights(pixel)[which]);
        }
    }
}

}  // namespace phasorblur::detail
