// Brings a small map's places up to the image's size, along the image's edges.
#pragma once

#include <array>
#include <optional>

#include "focus/map_plan.hpp"

namespace phasorblur::detail {

class Enlarger {
public:
    struct Rings {
        const Ring& light;
        const Ring& small_places;
        const Ring& places;
    };
    Enlarger(Arena& arena, const MapPlan& plan, Rings rings, Range columns);

    void start() { next_spread_ = next_judged_ = 0; }
    /// Writes its columns of the places, and pads them. Rows come in order.
    void make_row(Index y);

private:
    void fill_row(Index y);
    [[nodiscard]] std::optional<float> even_place(Range cell_rows);
    void spread(Index cell_row);

    const MapPlan* plan_;
    const MapCells* cells_;
    Rings rings_;
    Range columns_;
    Range cell_columns_;
    Ring colours_;  // of one row of cells
    /// Rows of cells at the image's width: for each of a pixel's neighbours, its place and colour.
    /// The gathers are thus done once for each row of cells, not of pixels.
    Ring spread_;
    /// For the same rows, the one place that all their cells have, if there is one.
    std::array<std::optional<float>, CellAxis::neighbours> even_places_;
    Index next_spread_ = 0;
    Index next_judged_ = 0;
};

}  // namespace phasorblur::detail
