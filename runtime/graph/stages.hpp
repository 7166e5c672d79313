// Each of these adds its stages to a graph, and returns the last of them.
#pragma once

#include "graph/graph.hpp"

namespace phasorblur::detail {

struct GraphPlan;

// one_radius.cpp

/// Makes a stage from its input's last planes, as many as it has itself.
void halve_planes(const Job& job);
/// The same planes on the next level. Those for the last layer are made only while it has a share.
StageId add_halving(Graph& graph, StageId finer, bool for_last_layer = false);
/// A surface under its level's layer, plus what a `coarser` one made of it. `halves` is as in
/// Layer.
StageId add_whole_blur(Graph& graph, Link surface, bool halves, StageId coarser);

// live_light.cpp

/// The light of level 1, straight from the codes.
StageId add_bins(Graph& graph, int channels);
/// The blurred picture on a level, with any weight divided out. It is codes if the plan has them.
StageId add_finish(Graph& graph, const GraphPlan& plan, StageId blurred, int level);
/// The same lines as codes.
StageId add_line_codes(Graph& graph, StageId lines);

// live_merge.cpp

/// The finished picture. With no `lines`, all of it is blurred.
StageId add_merge(Graph& graph, const GraphPlan& plan, StageId blurred, StageId lines);

}  // namespace phasorblur::detail
