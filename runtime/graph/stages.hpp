// Each of these adds its stages to a graph, and returns the last of them.
#pragma once

#include "graph/graph.hpp"

namespace phasorblur::detail {

struct GraphPlan;

// one_radius.cpp

/// Downsamples the input's last planes, as many as the stage has.
void downsample_planes(const Job& job);
/// Downsamples to the next level. With `for_last_layer`, it is skipped while that layer's gain is
/// 0.
StageId add_downsampling(Graph& graph, StageId finer, bool for_last_layer = false);
/// Blurs a whole surface with one layer's taps, and adds the blur of any `coarser` stage. `halves`
/// is as in Layer. A surface with no weight needs no `fringe_planes`.
StageId add_whole_blur(Graph& graph, Link surface, bool halves, StageId coarser, int fringe_planes);

// live_light.cpp

/// Bins 2 x 2 cells of codes into the light of level 1.
StageId add_bins(Graph& graph, int channels);
/// The blurred picture on a level, with any weight divided out. It is codes if the plan has them.
StageId add_normalisation(Graph& graph, const GraphPlan& plan, StageId blurred, int level);
/// Quantises the guided filter's coefficients to codes.
StageId add_coefficient_codes(Graph& graph, StageId coefficients);

// live_merge.cpp

/// The finished picture. With no `coefficients`, all of it is blurred.
StageId add_merge(Graph& graph, const GraphPlan& plan, StageId blurred, StageId coefficients);

}  // namespace phasorblur::detail
