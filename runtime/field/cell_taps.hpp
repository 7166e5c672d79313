// Applies a field's small taps directly, cell by cell.
#pragma once

#include "contract/field_pipelines.hpp"
#include "field/nodes.hpp"
#include "graph/region.hpp"
#include "kernel/tap_grid.hpp"

namespace phasorblur::detail {

/// Each result is made with the mix of taps at its own position, so a flat field stays flat.
class CellTaps {
public:
    /// The columns beyond the taps that a group may read, on each side.
    static constexpr int group_slack = group_taps / 2;

    /// No node's taps reach beyond `half`. If `paired`, each is the same when it is turned by 180°.
    CellTaps(NodeGrid nodes, Point half, bool paired, const FieldPipelines& pipelines);
    /// Scales the taps to sum to `gain`, and if `rotated` turns them by 180°.
    void set(int node, const TapGrid& taps, float gain, bool rotated);
    /// Call it once every node is set.
    void find_groups();

    /// As FieldTaps::convolve(), with the same taps for every plane.
    void convolve(const SlottedRows& input, Point reach, const Region& output, Point corner,
                  bool adds) const;

private:
    [[nodiscard]] std::size_t index_of(int node, int i, int j) const {
        return (static_cast<std::size_t>(node) * rows_.size() + (j - rows_.begin)) *
                   columns_.size() +
               (i - columns_.begin);
    }

    NodeGrid nodes_;
    Range columns_;  // of each node's taps
    Range rows_;     // only the lower half, if they are paired
    bool paired_;
    const FieldPipelines* pipelines_;
    Vector<float> taps_;
    Vector<Point> groups_;
    Vector<int> first_groups_;  // by cell, and then the end of the last
};

}  // namespace phasorblur::detail
