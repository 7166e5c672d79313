// Each of these adds its stages to a graph, and returns the last of them.
#pragma once

#include "graph/graph.hpp"
#include "graph/layer_taps.hpp"
#include "graph/stages.hpp"

namespace phasorblur::detail {

struct DefocusPlan;

// matte.cpp

/// Planes as outline_plane has them. One of the two maps may be no_stage.
StageId add_outlines(Graph& graph, const DefocusPlan& plan, StageId depth, StageId mask);
/// For the near side of outlines and then the far one: weighted light, and the weight. Last comes
/// the far side's weighted distance from the focus. The light is on the outlines' level.
StageId add_samples(Graph& graph, StageId light, StageId outlines);
/// The colours of the near side and the far one.
StageId add_sides(Graph& graph, const DefocusPlan& plan, StageId samples, StageId outlines);
/// What convolves the samples to those colours.
FoldedTaps side_taps_at(int level);

/// A surface's planes are light times its share of each pixel, that share, and its place. Away from
/// outlines the near one is empty.
struct Surfaces {
    StageId far;
    StageId near = no_stage;
};
/// Without `sides`, the map alone decides alpha.
Surfaces add_matte(Graph& graph, StageId light, StageId outlines, StageId sides);

// layers.cpp

/// A surface on the next level, of all that is blurred there or beyond, on one side of the focus.
StageId add_reduction(Graph& graph, Surfaces surfaces, Side side);
/// The light and coverage of a level's layers, together with those of the `coarser` levels. Before
/// them come the `sharp_planes`, as GraphPlan has them. As many planes again can hold all that
/// for the layers in front of the focus alone.
StageId add_layers(Graph& graph, Side side, Link far, Link near, StageId coarser,
                   int sharp_planes = 0, bool notes_foreground = false);
/// The same for a level that has no layers of its own.
StageId add_enlargement(Graph& graph, StageId coarser);

// fill.cpp

/// How large the fill's coarsest cells should be, for blurs that spread light this far. All three
/// are in pixels.
double fill_cell_for(double in_front, double behind);
/// A guess at the light that outlines hide, times a weight, and that weight. No setting wants a
/// larger `cell`, and nothing behind an outline has less than the `least_radius`.
StageId add_fill(Graph& graph, StageId samples, double cell, double least_radius);

// packing.cpp

/// The same layers again, after they have waited for their readers in less memory.
StageId add_packed_wait(Graph& graph, StageId layers);

// composite.cpp

/// The finished light. Any of the inputs may be no_stage.
StageId add_composite(Graph& graph, const DefocusPlan& plan, StageId front, StageId pixels,
                      StageId back, StageId fill);

// steady.cpp

/// How much of the last maps to keep, given the light on motion_level.
StageId add_stillness(Graph& graph, StageId light);
/// What stands in for one of the sources of maps.
StageId add_steadied(Graph& graph, StageId map, StageId stillness);

// live_matte.cpp

/// Planes as line_plane has them, and the background's weight, marked near or far by outline_mark.
/// The light is the source if the plan has codes, and is otherwise on mask_level.
StageId add_mask_lines(Graph& graph, StageId light, StageId mask);
/// The light times that weight, and the weight.
StageId add_background(Graph& graph, StageId light, StageId lines);
/// Fills the first plane of a layer from its other planes. See GraphPlan::sharp_planes().
void draw_sharp_plane(const Job& job, const Region& layer, double radius);
/// The lines that a composite's sharp plane comes to.
StageId add_depth_lines(Graph& graph, StageId composite);

}  // namespace phasorblur::detail
