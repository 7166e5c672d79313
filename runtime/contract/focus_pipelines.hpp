// The pipelines of depth of field, under the contract of pyramid_pipelines.hpp. They have a table
// of their own, so that a program which only blurs does not link them.
//
// A pixel's "position" is its radius on the scale of the layers' indices. At 2.25, it belongs three
// quarters to layer 2 and one quarter to layer 3. The focus is at 0, and positions in front of it
// are negative.
#pragma once

#include "contract/pyramid_pipelines.hpp"

struct halide_buffer_t;

namespace phasorblur::detail {

/// position = ±layers_per_e_fold · log(1 + |radius| / layer_knee), with the knee in pixels. So
/// layers are 0.7 pixels apart near the focus and 13% apart far from it, which is less than the
/// width of the default disc's rim.
inline constexpr float layer_knee = 5;
inline constexpr float layers_per_e_fold = 8;

/// Outlines are found from this many rings of probes.
inline constexpr int probe_rings = 4;

/// Indices into the parameters that convert a map's values to radii.
namespace optics_field {
enum : int {
    least_value,
    greatest_value,
    scale,  ///< radius = offset + scale · (value, or its reciprocal). A mask gives 0 to 1.
    offset,
    count
};
}

/// Indices into the parameters that convert radii to positions.
namespace layering_field {
enum : int {
    sharp_zone,  ///< |radius| becomes zone_gain · max(0, |radius| - sharp_zone)…
    zone_gain,
    largest_radius,  ///< …and no more than this.
    range,           ///< From the nearest radius to the farthest, before those steps.
    count
};
}

/// The planes that describe outlines. Each position is multiplied by the position_weight() of its
/// surface's alpha. Away from any outline in a depth map, alpha is 0.
namespace outline_plane {
enum : int {
    near_position,
    far_position,
    alpha,        ///< The near surface's alpha, judged from the map alone.
    uncertainty,  ///< From 0 to 1: how far the colours may overrule that alpha.
    near_purity,  ///< How good a sample of the near surface the pixel is…
    far_purity,   ///< …and of the far one.
    count
};
}

/// The tile flags of find_outlines: some alpha is uncertain, some pixel is a pure sample of a
/// surface, and each surface is present.
namespace outline_flag {
enum : unsigned { uncertain = 1, samples = 2, near = 4, far = 8 };
}

/// Indices into the parameters of find_layers. Bit 0 of a tile's flags stands for the layer
/// `first_bit` and all in front of it, and bit 31 for its own layer and all behind.
namespace flagging_field {
enum : int {
    first_bit,
    front_knot,  ///< A position at this or in front of it belongs wholly to…
    front_layer,
    back_knot,
    back_layer,
    count
};
}

/// Indices into the parameters of a hat function, which gives a layer's weight at each position:
/// clamp((position - rise_from) · rise_slope) - clamp((position - fall_from) · fall_slope).
namespace hat_field {
enum : int { rise_from, rise_slope, fall_from, fall_slope, count };
}

struct FocusPipelines {
    using Buffer = halide_buffer_t*;

    // generators/focus/maps.cpp
    int (*defocus)(Buffer values, Buffer optics, bool reciprocal, Buffer radii);
    int (*denoise)(Buffer map, Buffer slots, float per_noise, float steepening, Buffer output);
    int (*stretch)(Buffer row, Buffer columns, Buffer fractions, Buffer output);
    int (*blend)(Buffer upper, Buffer lower, float fraction, Buffer output);

    // generators/focus/outlines.cpp
    using Trace = int(Buffer depth, Buffer depth_slots, Buffer depth_rings, Buffer mask,
                      Buffer mask_slots, Buffer mask_rings, Buffer layering, float step,
                      Buffer outlines);
    Trace* trace_depth;
    Trace* trace_mask;
    Trace* trace_both;
    int (*find_outlines)(Buffer outlines, int columns, Buffer flags);

    // generators/focus/matte.cpp
    int (*sample_sides)(Buffer light, Buffer light_slots, Buffer outlines, Buffer outline_slots,
                        float white, Buffer near_sums, Buffer near_weight, Buffer far_sums,
                        Buffer far_weight, Buffer far_moment);
    int (*mean_sides)(Buffer sums, Buffer near_colour, Buffer far_colour);
    int (*unmix)(Buffer light, Buffer slots, Buffer outlines, Buffer sides, float white,
                 Buffer near_position, Buffer far_position, Buffer near_alpha, Buffer far_alpha,
                 Buffer near_light, Buffer far_light);

    // generators/focus/layers.cpp
    int (*find_layers)(Buffer surface, Buffer flagging, int columns, Buffer flags);
    int (*extract_layer)(Buffer surface, Buffer slots, Buffer hat, bool adds, Buffer before,
                         Buffer layer);
    int (*extract_onward)(Buffer surface, Buffer slots, Buffer hat, float least_position,
                          float greatest_position, bool adds, Buffer before, Buffer output);
    int (*mean_position)(Buffer before, Buffer position);

    // generators/focus/composite.cpp
    int (*under)(Buffer layer, Buffer slots, Buffer before, Buffer before_slots, float dip,
                 Buffer output);
    int (*added_since)(Buffer sums, Buffer slots, Buffer added);
    int (*push_fill)(Buffer sums, Buffer slots, float gain, float too_fine, float per_position,
                     float least, Buffer before, Buffer output);
    int (*fill_holes)(Buffer sums, Buffer slots, Buffer fill, float dip, Buffer light);

    // generators/focus/packing.cpp
    int (*pack_coverage)(Buffer layer, Buffer slots, Buffer packed);
    int (*unpack_coverage)(Buffer packed, Buffer slots, Buffer light, Buffer coverage);

    // generators/live/matte.cpp
    int (*guide_of_codes)(Buffer codes, Buffer slots, Buffer guide);
    int (*guide_of_light)(Buffer light, Buffer slots, float white, Buffer guide);
    int (*find_subject)(Buffer mask, Buffer slots, int columns, Buffer flags);
    int (*fit_coefficients)(Buffer mask, Buffer mask_slots, Buffer guide, Buffer guide_slots,
                            Buffer output);
    int (*weigh_background)(Buffer light, Buffer slots, Buffer weight, Buffer output);
    int (*sharp_plane)(Buffer layer, float sharpness, float veil, float white, Buffer sharp);
    int (*blurred_share)(Buffer sharp, Buffer slots, int columns, Buffer share, Buffer flags);

    // generators/live/steady.cpp
    int (*find_change)(Buffer light, Buffer slots, Buffer last, float white, Buffer change);
    int (*kept_share)(Buffer change, Buffer slots, float steady, Buffer share);
    int (*steady_map)(Buffer map, Buffer slots, Buffer last, float gain, float bias, Buffer before,
                      Buffer output);
};

}  // namespace phasorblur::detail
