// Each of these adds its stages to a graph, and returns the last of them.
#pragma once

#include "graph/graph.hpp"
#include "graph/layer_taps.hpp"
#include "graph/stages.hpp"

namespace phasorblur::detail {

struct DefocusPlan;

// matte.cpp

/// Makes the planes of outline_plane. One of the two maps may be no_stage.
StageId add_outlines(Graph& graph, const DefocusPlan& plan, StageId depth, StageId mask);
/// Weights each pixel as a sample of each side of the outlines. The planes are weighted light and
/// weight for the near side, the same for the far side, and the far side's weighted distance from
/// the focus. `light` must be on the outlines' level.
StageId add_samples(Graph& graph, StageId light, StageId outlines);
/// Estimates the colours of the near and far sides, as local weighted means of the samples.
StageId add_sides(Graph& graph, const DefocusPlan& plan, StageId samples, StageId outlines);
/// The weights of those means.
FoldedTaps side_taps_at(int level);

/// A surface's planes are premultiplied light, alpha and position. Away from outlines the near
/// surface is empty.
struct Surfaces {
    StageId far;
    StageId near = no_stage;
};
/// Without `sides`, the map alone decides alpha.
Surfaces add_matte(Graph& graph, StageId light, StageId outlines, StageId sides);

// layers.cpp

/// Downsamples, as one surface, everything on one side of the focus that coarser levels will blur.
StageId add_reduction(Graph& graph, Surfaces surfaces, Side side);
/// Blurs a level's layers, and composites them with those of the `coarser` levels. The planes are
/// light and coverage, and `extra_planes` more: any sharp plane before them, and those of a fringe
/// after. With `saves_foreground`, a second set holds only the layers in front of the focus.
StageId add_layers(Graph& graph, Side side, Link far, Link near, StageId coarser, int extra_planes,
                   bool saves_foreground = false);
/// The same for a level that has no layers of its own.
StageId add_upsampling(Graph& graph, StageId coarser);

// fill.cpp

/// How large the fill's coarsest cells should be, for blurs that spread light this far. All three
/// are in pixels.
double fill_cell_for(double in_front, double behind);
/// Inpaints what outlines hide, as weighted light and weight. `cell` is the largest that any
/// setting needs, and `least_radius` the smallest radius of anything behind an outline.
StageId add_fill(Graph& graph, StageId samples, double cell, double least_radius);

// packing.cpp

/// Delays the layers for their readers in a packed form, and unpacks them again.
StageId add_packed_delay(Graph& graph, StageId layers);

// composite.cpp

/// Puts blurred layers behind those `before`, each colour by its own coverage. `sums` may be
/// `before`.
void put_under(const Job& job, const SlottedRows& layers, const SlottedRows& before, float dip,
               const Region& sums);
/// The finished light. Any of the inputs may be no_stage.
StageId add_composite(Graph& graph, const DefocusPlan& plan, StageId front, StageId finest,
                      StageId back, StageId fill);

// steady.cpp

/// How much of the last maps to keep, given the light on motion_level.
StageId add_stillness(Graph& graph, StageId light);
/// The map blended with its history. Later stages read this in place of the map.
StageId add_steadied(Graph& graph, StageId map, StageId stillness);

// live_matte.cpp

/// Fits the guided filter. The planes are its coefficients and the background's weight, and tiles
/// are flagged near or far as in outline_flag. `light` is the source stage if the plan has codes,
/// and is otherwise on mask_level.
StageId add_mask_coefficients(Graph& graph, StageId light, StageId mask);
/// The light times that weight, and the weight.
StageId add_background(Graph& graph, StageId light, StageId coefficients);
/// Fills the first plane of a layer from its other planes. See GraphPlan::sharp_planes().
void draw_sharp_plane(const Job& job, const Region& layer, double radius);
/// The coefficients that reproduce a composite's sharp plane.
StageId add_depth_coefficients(Graph& graph, StageId composite);

}  // namespace phasorblur::detail
