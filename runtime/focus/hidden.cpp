#include "focus/hidden.hpp"

#include <algorithm>

namespace phasorblur::detail {

HiddenCells::HiddenCells(Arena& arena, const PortraitPlan& plan, const PortraitFrame& frame)
    : plan_(&plan),
      size_(frame.cell),
      count_{static_cast<int>(ceil_divide(plan.layout.width, size_.x)),
             static_cast<int>(ceil_divide(plan.layout.height, size_.y))},
      sums_(arena, ceil_divide(scene_band_rows - 1, size_.y) + 1,
            in_granules({0, plan.layout.width}), plan.layout.channels + 1),
      cells_(arena, (frame.rows_below + scene_band_rows) / size_.y + 4, padded(count_.x, 0),
             plan.layout.channels + 1) {}

void HiddenCells::start() {
    sums_.clear_all();
    closed_ = 0;
}

void HiddenCells::close(Index end, const LayerMap& tiles) {
    const Range width{0, plan_->layout.width};
    const Index height = plan_->layout.height;
    for (; closed_ < (end == height ? count_.y : end / size_.y); ++closed_) {
        const Range rows = Range{closed_ * size_.y, (closed_ + 1) * size_.y}.within({0, height});
        const Slot from = sums_.slot(closed_);
        const Slot to = cells_.slot(closed_);
        cells_.clear(to);
        bool touched = false;
        for (Index x = 0, done = 0; x < width.end; x += granule) {
            const Range tile = Range{x, x + granule}.within(width);
            if (tiles.in(tile, rows) != tile::both) continue;
            touched = true;
            const int lanes = plan_->pipelines->lanes;
            for (done = std::max(done, x / size_.x); done * size_.x < tile.end; done += lanes) {
                plan_->pipelines->focus.sum_cells(
                    sums_.row(0, from).buffer(width.size(), sums_.channels()),
                    static_cast<int>(done), size_.x, 1.0F / static_cast<float>(size_.x * size_.y),
                    cells_.row(done, to).buffer(lanes, cells_.channels()));
            }
        }
        if (touched) sums_.clear(from);
    }
}

void HiddenCells::spread(Index cell_row, Range columns, FloatRow row) const {
    const FloatRow cells = cells_.row(0, cells_.slot(cell_row));
    const int planes = cells_.channels();
    const float* weights = cells.from(0, planes - 1).first;
    for (Index x = columns.begin; x < columns.end; x += granule) {
        const Range near =
            Range{x / size_.x - 1, (x + granule) / size_.x + 2}.within({0, count_.x});
        const FloatRow to = row.from(x - columns.begin);
        if (std::any_of(weights + near.begin, weights + near.end, [](float w) { return w != 0; })) {
            plan_->pipelines->focus.spread_cells(cells.buffer(count_.x, planes),
                                                 static_cast<int>(x), size_.x,
                                                 to.buffer(granule, planes));
        } else {
            for (int plane = 0; plane < planes; ++plane)
                std::fill_n(to.from(0, plane).first, granule, 0.0F);
        }
    }
}

HiddenCells::Rows HiddenCells::rows_for(Index y) const {
    const Index cell = y / size_.y;
    return {{std::max<Index>(cell - 1, 0), cell, std::min<Index>(cell + 1, count_.y - 1)},
            CellAxis{size_.y, 1}.weights(y % size_.y)};
}

}  // namespace phasorblur::detail
