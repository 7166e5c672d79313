// Where a field's nodes lie. Each has its own taps, and in between they are mixed bilinearly.
#pragma once

#include <cmath>

#include "base/range.hpp"

namespace phasorblur::detail {

/// Evenly spaced nodes along one direction. Sample i lies at position i.
struct Nodes {
    [[nodiscard]] double position(int node) const { return first + node * step; }

    /// The samples from one node up to the next. The outer cells go on for ever.
    [[nodiscard]] Range cell(int index) const {
        return {index > 0 ? sample_from(index) : -endless,
                index + 2 < count ? sample_from(index + 1) : endless};
    }
    /// The samples of which a node has a share: the cells on both sides of it.
    [[nodiscard]] Range share(int node) const {
        return {node > 0 ? sample_from(node - 1) : -endless,
                node + 1 < count ? sample_from(node + 1) : endless};
    }

    double first;
    double step;
    int count;

private:
    static constexpr Index endless = Index{1} << 40;
    [[nodiscard]] Index sample_from(int node) const {
        return static_cast<Index>(std::ceil(position(node)));
    }
};

/// They are numbered row by row.
struct NodeGrid {
    [[nodiscard]] int count() const { return across.count * down.count; }

    Nodes across;
    Nodes down;
};

}  // namespace phasorblur::detail
