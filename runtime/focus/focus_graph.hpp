// Which stages depth of field has.
//
//   map ──▶ outlines ─┬▶ samples ─┬▶ sides ─┐
//   image ─▶ light ───┤           └─────────┼────────────▶ fill ──────────────┐
//                     └─────────────────────┴▶ matte ─┬▶ the finest layers ───┼▶ composite
//                                                     └▶ reduce ─┬▶ layers ───┘
//                          once for each side of the focus:      └▶ reduce … ▲
//
// A live plan starts those stages on level 1, and merges the sharp picture into their result. With
// a mask it has one radius and needs fewer:
//
//   image ─▶ codes ─┬▶ bins ─────────▶ background ─▶ blur ─▶ normalise ─┐
//                   ├▶ guide ─▶ coefficients ─┴─────────────────────────┼▶ merge
//                   │  mask ────┘                                       │
//                   └───────────────────────────────────────────────────┘
#pragma once

#include "focus/defocus_plan.hpp"

namespace phasorblur::detail {

/// The graph has room for these layers, and for any that the plan's streams can refocus to.
Graph build_focus_graph(const DefocusPlan& plan, const LayerStack& stack, Batch batch);

}  // namespace phasorblur::detail
