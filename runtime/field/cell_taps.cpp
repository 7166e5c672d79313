#include "field/cell_taps.hpp"

#include <algorithm>

#include "field/pupil.hpp"

namespace phasorblur::detail {

CellTaps::CellTaps(NodeGrid nodes, Point half, bool paired, const FieldPipelines& pipelines)
    : nodes_(nodes),
      columns_(Range{0, 1}.widened(half.x + group_slack)),
      rows_{paired ? 0 : -half.y, half.y + 1},
      paired_(paired),
      pipelines_(&pipelines),
      taps_(static_cast<std::size_t>(nodes.count()) * rows_.size() * columns_.size()) {}

void CellTaps::set(int node, const TapGrid& taps, float gain, bool rotated) {
    const auto scale = static_cast<float>(gain / sum_of(taps));
    const Point half = taps.half();
    const int sign = rotated ? -1 : 1;
    for (int j = paired_ ? 0 : -half.y; j <= half.y; ++j) {
        const float* row = &taps.at(0, sign * j);
        const float* opposite = &taps.at(0, -sign * j);
        float* to = &taps_[index_of(node, 0, j)];
        // A pair shares the mean of its two taps, and the middle row is applied from both ends.
        const float weight = scale * (j == 0 ? 0.25F : 0.5F);
        for (Index i = -half.x; i <= half.x; ++i)
            to[i] =
                paired_ ? weight * (row[sign * i] + opposite[-sign * i]) : scale * row[sign * i];
    }
}

void CellTaps::find_groups() {
    const int across = nodes_.across.count;
    for (int node = 0; node + across < nodes_.count(); ++node) {
        first_groups_.push_back(static_cast<int>(groups_.size()));
        for (auto j = static_cast<int>(rows_.begin); j < rows_.end && (node + 1) % across != 0;
             ++j) {
            const float* row = &taps_[index_of(node, 0, j)];
            const Index right = Index{rows_.size()} * columns_.size();
            const Index below = across * right;
            const auto blank = [&](Index i) {
                return row[i] == 0 && row[i + right] == 0 && row[i + below] == 0 &&
                       row[i + below + right] == 0;
            };
            Range lit = columns_;
            while (lit.size() > 0 && blank(lit.begin)) ++lit.begin;
            while (lit.size() > 0 && blank(lit.end - 1)) --lit.end;
            const int spare = round_up(lit.size(), group_taps) - lit.size();
            for (Index i = lit.begin - spare / 2; i < lit.end; i += group_taps)
                groups_.push_back({static_cast<int>(i), j});
        }
    }
    first_groups_.push_back(static_cast<int>(groups_.size()));
}

void CellTaps::convolve(const SlottedRows& input, Point reach, const Region& output, Point corner,
                        bool adds) const {
    const Range columns{corner.x, Index{corner.x} + output.size.x};
    const Range rows{corner.y, Index{corner.y} + output.size.y};
    const int node_floats = rows_.size() * columns_.size();
    const auto make = [&](int column, int row) {
        // Whole tiles cover the cell. They move left, if they must, to stay within the output.
        const Range cell = columns.within(nodes_.across.cell(column));
        const int width = in_tiles(cell.size());
        const auto left = static_cast<int>(std::min(cell.begin, columns.end - width));
        const int node = row * nodes_.across.count + column;
        Buffer planes = input.from({left - corner.x + reach.x, 0}).planes();
        Buffer taps(&taps_[static_cast<std::size_t>(node) * node_floats],
                    {static_cast<int>(columns_.begin), columns_.size(), 1},
                    {static_cast<int>(rows_.begin), rows_.size(), columns_.size()},
                    {0, 2, node_floats}, {0, 2, node_floats * nodes_.across.count});
        const auto across = (left - nodes_.across.position(column)) / nodes_.across.step;
        const Range band = rows.within(nodes_.down.cell(row));
        for (auto y = static_cast<int>(band.begin); y < band.end; ++y) {
            Buffer slots(input.slot_list + (y - corner.y), {-reach.y, 2 * reach.y + 1, 1}, {});
            Buffer to =
                FloatRow{output.row(y - corner.y, 0) + (left - corner.x), output.plane_stride}
                    .buffer(width, output.planes);
            const auto down = (y - nodes_.down.position(row)) / nodes_.down.step;
            const int first = first_groups_[node];
            const int end = first_groups_[node + 1];
            for (int group = first; group == first || group < end; group += most_groups) {
                pipelines_->convolve_cell[paired_ ? 1 : 0](
                    planes, slots,
                    Buffer(groups_.data() + group, {2, std::min(most_groups, end - group)}), taps,
                    static_cast<float>(across), static_cast<float>(1 / nodes_.across.step),
                    static_cast<float>(down), static_cast<int>(cell.begin - left),
                    static_cast<int>(cell.end - left), adds || group > first, to, to);
            }
        }
    };
    for (int row = 0; row + 1 < nodes_.down.count; ++row) {
        if (rows.within(nodes_.down.cell(row)).size() == 0) continue;
        for (int column = 0; column + 1 < nodes_.across.count; ++column) {
            if (columns.within(nodes_.across.cell(column)).size() > 0) make(column, row);
        }
    }
}

}  // namespace phasorblur::detail
