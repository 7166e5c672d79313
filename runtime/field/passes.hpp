// The two methods by which a strip convolves with a field.
#pragma once

#include "engine/strip_plan.hpp"
#include "field/nodes.hpp"
#include "graph/lens_field.hpp"

namespace phasorblur::detail {

/// Applies small taps directly. They reach `half`.
Boxed<Passes> make_cell_passes(Boxed<FieldTaps> taps, Point half);
extern const Method cell_method;

/// Each node blurs its share of the plane by its own recipe, which is at full rate, and the results
/// add. So each source spreads by the mix of taps at its own position.
Boxed<Passes> make_node_passes(NodeGrid grid, const Vector<Recipe>& recipes, const Plane& plane,
                               const Choices& choices);
extern const Method node_method;

}  // namespace phasorblur::detail
