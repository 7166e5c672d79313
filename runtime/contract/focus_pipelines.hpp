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

/// The floats that say how a map's values become radii.
namespace optics_field {
enum : int {
    least_value,
    greatest_value,
    scale,  ///< radius = offset + scale · (value, or its reciprocal). For a mask it is 0 to 1.
    offset,
    count
};
}

/// The floats that say how depths become places.
namespace spacing_field {
enum : int {
    pivot_place,  ///< The layer nearest to the focus…
    pivot_depth,  ///< …and its depth.
    near_step,    ///< Depth from one layer to the next, in front of the pivot…
    far_step,     ///< …and behind it.
    last_place,
    count
};
}

/// How far the search for an outline's two sides goes.
inline constexpr int outline_reach = 21;

/// The floats that say what an outline is. They are in layers, but for the last three.
namespace outline_rule {
enum : int {
    least_step,       ///< Between neighbours, across a hard edge.
    least_ramp,       ///< The same, on a soft one…
    least_soft_step,  ///< …and from one of its ends to the other.
    level_slope,      ///< For each pixel, at which a soft edge has ended.
    soft_leeway,      ///< How far up a soft edge a pixel still counts as its end, as a share.
    rim_weight,       ///< Of a far pixel that may hold some of the near side.
    wariness,         ///< Of colours that vary, beside a soft edge.
    count
};
}

/// The planes of a pixel's two parts. One that is on no outline is all far part.
namespace part_plane {
enum : int {
    near_place,
    far_place,
    near_share,  ///< Of the pixel's area.
    light        ///< The near part's, with a plane for each channel. The rest is the far part's.
};
}

struct FocusPipelines {
    using Buffer = halide_buffer_t*;

    // generators/focus/maps.cpp
    int (*defocus)(Buffer values, Buffer optics, bool reciprocal, Buffer radii);
    int (*steepen)(Buffer radii, Buffer slots, Buffer output);
    int (*place)(Buffer radii, Buffer spacing, Buffer places);
    int (*place_mask)(Buffer radii, Buffer places);
    int (*gather)(Buffer input, Buffer slots, Buffer columns, Buffer output);
    int (*enlarge)(Buffer light, int colours, float white, Buffer cells, Buffer slots,
                   Buffer across, Buffer down, Buffer places);

    // generators/focus/outlines.cpp
    int (*unmix)(Buffer light, Buffer light_slots, Buffer places, Buffer place_slots, Buffer rules,
                 int rim, bool wide, int colours, float white, Buffer parts);

    // generators/focus/layers.cpp
    int (*find_layers)(Buffer parts, Buffer slots, Buffer layers);
    using Share = int(Buffer light, Buffer parts, float layer, Buffer output);
    Share* share_of_light;
    Share* share_of_coverage;
    int (*add_layer)(Buffer sums, Buffer layer, Buffer foreground, Buffer output);
    int (*least)(Buffer row, Buffer least);
    int (*complete)(Buffer sums, Buffer backdrop, Buffer output);

    // generators/focus/backdrop.cpp
    int (*favour_hidden)(Buffer light, Buffer parts, Buffer spacing, int colours, float white,
                         Buffer sums);
    int (*halve)(Buffer input, Buffer slots, Buffer output);
    int (*redouble)(Buffer nearer, Buffer farther, Buffer output);
    int (*settle)(Buffer coarser, Buffer sums, float own_depth, float coarser_depth, Buffer output);

    // generators/focus/portrait.cpp
    int (*cut_out)(Buffer light, Buffer parts, float unmixed, Buffer output);
    int (*subtract)(Buffer whole, Buffer part, Buffer output);
    int (*note_hidden)(Buffer light, Buffer parts, int colours, float white, Buffer sums,
                       Buffer output);
    int (*sum_cells)(Buffer row, int first, int size, float scale, Buffer cells);
    int (*spread_cells)(Buffer cells, int left, int size, Buffer row);
    int (*put_over)(Buffer subject, Buffer blurred, Buffer coverage, Buffer hidden, Buffer slots,
                    Buffer down, float fallback, Buffer output);
};

}  // namespace phasorblur::detail
