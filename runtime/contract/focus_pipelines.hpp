// The pipelines of depth of field, under the contract of pipelines.hpp.
//
// A buffer is one row of planes, (column, 1, channel), unless it comes with a list of slots. A
// "place" is a pixel's position among the layers: at 2.25 it belongs three quarters to layer
// 2 and one quarter to layer 3.
#pragma once

struct halide_buffer_t;

namespace phasorblur::detail {

/// Layers are evenly spaced in depth = ±log(1 + |radius| / spacing_knee): a fixed distance apart
/// well under this radius, and a fixed ratio apart well over it.
inline constexpr float spacing_knee = 5;
/// A set of layers is the bits of one word.
inline constexpr int most_layers = 64;
/// Coverage that falls short of 1 by no more than this is rounding and slope, not a gap.
inline constexpr float coverage_slack = 0.01F;

/// The floats that say how a map's values become depths, and depths places.
namespace spacing_field {
enum : int {
    least_value,
    greatest_value,
    scale,        ///< radius = offset + scale · (value, or its reciprocal)
    offset,       //
    pivot_place,  ///< The layer nearest to the focus…
    pivot_depth,  ///< …and its depth.
    near_step,    ///< Depth from one layer to the next, in front of the pivot…
    far_step,     ///< …and behind it.
    last_place,
    count
};
}

struct FocusPipelines {
    using Buffer = halide_buffer_t*;

    // generators/focus/maps.cpp
    int (*place)(Buffer values, Buffer spacing, bool reciprocal, bool mask, Buffer places);
    int (*claim_outline)(Buffer input, Buffer slots, float last_outline_layer, Buffer places);
    int (*gather)(Buffer input, Buffer slots, Buffer columns, Buffer output);
    int (*enlarge)(Buffer light, float white, Buffer cells, Buffer slots, Buffer across,
                   Buffer down, Buffer places);

    // generators/focus/layers.cpp
    int (*find_layers)(Buffer places, Buffer slots, Buffer layers);
    using Share = int(Buffer light, Buffer places, float layer, Buffer output);
    Share* share_of_light;
    Share* share_of_coverage;
    int (*add_layer)(Buffer sums, Buffer layer, Buffer foreground, Buffer output);
    int (*least)(Buffer row, Buffer least);
    int (*complete)(Buffer sums, Buffer backdrop, Buffer output);

    // generators/focus/backdrop.cpp
    int (*favour_far)(Buffer light, Buffer places, Buffer spacing, float white, Buffer sums);
    int (*halve)(Buffer input, Buffer slots, Buffer output);
    int (*redouble)(Buffer nearer, Buffer farther, Buffer output);
    int (*settle)(Buffer coarser, Buffer sums, float own_depth, float coarser_depth, Buffer output);
};

}  // namespace phasorblur::detail
