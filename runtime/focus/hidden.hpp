// A guess at what a portrait's subject hides: the far sides of its outlines, summed in cells.
#pragma once

#include <array>

#include "focus/portrait_plan.hpp"
#include "focus/subject.hpp"

namespace phasorblur::detail {

/// Its rows are weighted light, and then the weight.
class HiddenCells {
public:
    HiddenCells(Arena& arena, const PortraitPlan& plan, const PortraitFrame& frame);

    void start();
    /// Where the pixels of row y are to be added, from column x on.
    [[nodiscard]] FloatRow sums(Index x, Index y) const {
        return sums_.row(x, sums_.slot(y / size_.y));
    }
    /// Finishes the cells that lie above row `end`, all of whose pixels have been added.
    void close(Index end, const LayerMap& tiles);

    /// Spreads a row of cells over some columns of pixels.
    void spread(Index cell_row, Range columns, FloatRow row) const;

    /// The three rows of cells from which row y is made, and their weights.
    struct Rows {
        std::array<Index, 3> cells;
        std::array<float, 3> weights;
    };
    [[nodiscard]] Rows rows_for(Index y) const;

private:
    const PortraitPlan* plan_;
    Point size_;  // of a cell
    Point count_;
    Ring sums_;  // down the columns of the open cells
    Ring cells_;
    Index closed_ = 0;
};

}  // namespace phasorblur::detail
