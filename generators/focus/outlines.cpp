// Finds the outlines in a map, and the two surfaces that meet at each. The image is not read here.
//
// Everything is built from minima, maxima, ramps and weighted means, so it is continuous in the
// map.
#include <array>

#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {
namespace {

using detail::probe_rings;
constexpr int last_ring = probe_rings - 1;

/// Rings of eight probes round a sample of a map.
struct Probes {
    /// `radii` has each ring's radius in samples, which are `step` pixels apart. The rows of `map`
    /// start `rows_above` the output's.
    Probes(const RingInput& map, const Func& radii, const Expr& rows_above, const Expr& step) {
        const auto at = [&](const Expr& dx, const Expr& dy) {
            return map(x + dx, y + dy + rows_above);
        };
        centre = at(0, 0);
        for (int i = 0; i < probe_rings; ++i) {
            const Expr r = unsafe_promise_clamped(radii(i), 0, detail::farthest_layer_tap);
            const Expr d = (3 * r + 2) / 4;  // about r / √2, for the diagonal probes
            pixels[i] = Halide::cast<float>(r) * step;
            ring[i] = {at(-r, 0),  at(r, 0),  at(0, -r), at(0, r),
                       at(-d, -d), at(d, -d), at(-d, d), at(d, d)};
            least[i] = i == 0 ? centre : least[i - 1];
            greatest[i] = i == 0 ? centre : greatest[i - 1];
            for (const Expr& probe : ring[i]) {
                least[i] = min(least[i], probe);
                greatest[i] = max(greatest[i], probe);
            }
        }
    }

    /// Whether the map has a quarter of the image's rate, or less.
    [[nodiscard]] Expr in_small_map() const { return pixels[0] >= 4; }

    /// 1 for a ring that is within this many pixels, and 0 from twice as far.
    [[nodiscard]] Expr within_pixels(int i, float distance) const {
        return saturate(2 - pixels[i] * (1 / distance));
    }

    Expr centre;
    std::array<std::array<Expr, 8>, probe_rings> ring;
    std::array<Expr, probe_rings> pixels;  ///< Each ring's radius.
    std::array<Expr, probe_rings> least;   ///< Over the centre and the rings up to this one.
    std::array<Expr, probe_rings> greatest;
};

/// The values of outline_plane, with radii instead of positions.
struct Outline {
    Expr near, far, alpha, uncertainty, near_purity, far_purity;
};

/// How pure a sample of one surface a pixel is: a high power of that surface's eroded alpha, so
/// that samples clear of the outline dominate. Alpha before erosion also counts, by `own_weight`,
/// or a thin line would have no samples.
Expr purity(const Expr& eroded_alpha, const Expr& own_alpha, float own_weight) {
    const auto eighth_power = [](const Expr& alpha) {
        return square(square(square(saturate(alpha))));
    };
    return square(eighth_power(eroded_alpha)) + own_weight * eighth_power(own_alpha);
}

/// In a mask, 0 is the subject and 1 the background, whose blur has this `radius`.
Outline outline_in_mask(const Probes& mask, const Expr& radius) {
    // Values within this of 0 or 1 snap to it. Those more than twice as far in are unchanged.
    constexpr float toe = 0.1F;
    // A step counts as an outline from `noise` on, and counts in full `sure_step` above that.
    constexpr float noise = 0.04F;
    constexpr float sure_step = 1.0F / 3;
    // A mask's edge is often a pixel or two off, so what lies beside it is a poor sample.
    constexpr float own_weight = 0.01F;

    const Expr subject = 1 - mask.centre;
    const auto stepped = [&](int ring) {
        return saturate((mask.greatest[ring] - mask.least[ring] - noise) * (1 / sure_step));
    };
    // Alpha is uncertain close to a step, and all over the subject's side of a wide one.
    return {0.0F,
            radius,
            saturate(max(min(subject, 2 * (subject - toe)), 2 * (subject + toe) - 1)),
            max(stepped(1), stepped(last_ring) * saturate(4 * subject - 1)),
            stepped(last_ring) * purity(1 - mask.greatest[0], subject, own_weight),
            stepped(last_ring) * purity(mask.least[1], mask.centre, own_weight)};
}

/// The height of the ramp from the centre outwards, given each ring's extreme. A ring may add at
/// most `growth` times what the previous ring did. So a soft edge is followed to its end, and a
/// hard edge is not confused with a third surface nearby.
Expr ramp_height(const Probes& depth, const std::array<Expr, probe_rings>& extremes) {
    // A small map's ramps are short, so the first ring already spans their steepest stretch.
    const Expr growth = select(depth.in_small_map(), 1.0F, 3.0F);
    Expr rise = abs(extremes[0] - depth.centre);
    Expr height = rise;
    for (int i = 1; i < probe_rings; ++i) {
        const Expr added = min(abs(extremes[i] - extremes[i - 1]), growth * rise);
        height += added;
        // Such a map's second ring repeats its first.
        rise = select(depth.pixels[i] == depth.pixels[i - 1], rise, added);
    }
    return height;
}

/// The mean of the probes that lie within `tolerance` of `radius`: one step of mean shift. A ramp's
/// extreme is noisy, and a compressed map rings beside its edges. Either would make a surface's
/// blur uneven, and the background would show through it in lines.
Expr plateau_at(const Probes& depth, const Expr& radius, const Expr& tolerance) {
    constexpr float smoothing_pixels = 5;
    const Expr per_tolerance = 1 / (tolerance + 1e-6F);
    constexpr float prior_weight = 0.1F;  // of `radius` itself, where a probe has up to 1
    Expr weights = prior_weight;
    Expr shift = 0.0F;
    for (int i = 1; i < probe_rings; ++i) {
        Expr ring_weights = 0.0F;
        Expr ring_shift = 0.0F;
        for (const Expr& probe : depth.ring[i]) {
            const Expr offset = strict_float(probe - radius);
            const Expr weight = max(1 - square(offset * per_tolerance), 0.0F);
            ring_weights += weight;
            ring_shift += weight * offset;
        }
        weights += depth.within_pixels(i, smoothing_pixels) * ring_weights;
        shift += depth.within_pixels(i, smoothing_pixels) * ring_shift;
    }
    return radius + shift / weights;
}

/// `range` is from the map's nearest radius to its farthest.
Outline outline_in_depth(const Probes& depth, const Expr& range) {
    const Expr radius = depth.centre;
    const Expr nearest = depth.least[last_ring];
    const Expr farthest = depth.greatest[last_ring];

    constexpr float least_visible_step = 0.25F;  // in pixels of radius
    constexpr float small_map_noise = 0.04F;     // as fractions of the range
    constexpr float large_map_noise = 0.075F;
    // A step fades in as an outline between this height and twice it, in pixels of radius. A lower
    // step is invisible, or is noise. In a large map the probes see more samples, and so more
    // extreme noise.
    const Expr least_step =
        least_visible_step + select(depth.in_small_map(), small_map_noise, large_map_noise) * range;
    // A smooth slope is still rising at the last ring, on both sides. Its rise is subtracted from
    // the step.
    const Expr slope =
        min(depth.least[last_ring - 1] - nearest, farthest - depth.greatest[last_ring - 1]) *
        (2 * depth.pixels[last_ring] / (depth.pixels[last_ring] - depth.pixels[last_ring - 1]));
    const auto stepped = [&](const Expr& height) {
        return saturate((height - slope) * (1 / least_step) - 1);
    };
    const Expr in_front = ramp_height(depth, depth.least);
    const Expr behind = ramp_height(depth, depth.greatest);
    const Expr per_height = 1 / max(in_front + behind, least_weight);
    const Expr split = stepped(in_front + behind);

    Outline outline;
    constexpr float plateau_noise = 0.02F;  // of the range
    constexpr float ringing = 0.1F;         // of the step
    const Expr ripple = plateau_noise * range + ringing * (farthest - nearest);
    outline.near = plateau_at(depth, radius - split * in_front, ripple + split * in_front / 2);
    outline.far = plateau_at(depth, radius + split * behind, ripple + split * behind / 2);

    // A real edge is sharper than the map's, so the ramp's contrast is doubled. Alpha reaches its
    // full value as soon as the two radii begin to separate.
    const auto near_alpha = [&](const Expr& value) {
        return saturate((radius + behind - value) * per_height);
    };
    outline.alpha = saturate(2 * near_alpha(radius) - 0.5F) * saturate(10 * split);

    // A map with soft edges is also misaligned by a pixel or two. Any blurred foreground that it
    // misses would remain as a sharp line, so that side is dilated. A hard edge is taken as exact.
    constexpr float dilation_pixels = 2;
    const auto softness = [&](const Expr& value) {
        return max(4 * near_alpha(value) * (1 - near_alpha(value)) - 0.1F, 0.0F);
    };
    Expr dilation = softness(radius);
    for (const int i : {0, 1})
        dilation += depth.within_pixels(i, dilation_pixels) * softness(depth.least[i]);
    const Expr blurred_in_front = saturate((-outline.near - abs(outline.far)) / least_step - 1);
    outline.alpha = saturate(outline.alpha + split * blurred_in_front * dilation);

    // The uncertainty is 1 in the middle of a ramp, and where about a third of the step lies within
    // the first ring.
    const Expr steepness = (depth.greatest[0] - depth.least[0]) * per_height;
    outline.uncertainty = split * saturate(max(3 * (steepness - 0.05F), 2 * softness(radius)));

    // A surface between two others is the near side of one outline and the far side of another. A
    // higher step hides more, so its far side has more weight in the inpainting.
    constexpr float own_weight = 0.15F;
    const Expr before_farthest = max(farthest - (radius - in_front), least_weight);
    const Expr after_nearest = max(radius + behind - nearest, least_weight);
    outline.near_purity =
        stepped(before_farthest) * purity((farthest - depth.greatest[0]) / before_farthest,
                                          (farthest - radius) / before_farthest, own_weight);
    outline.far_purity = stepped(after_nearest) * after_nearest / (range + least_step) *
                         purity((depth.least[0] - nearest) / after_nearest,
                                (radius - nearest) / after_nearest, own_weight);
    return outline;
}

/// The mask gives the subject's outline, and the depth map the radius of all else. `mask_at_depth`
/// is the mask at the depth map's probes.
Outline outline_in_both(const Probes& depth, const Probes& mask, const Probes& mask_at_depth,
                        const Expr& range) {
    // A depth map's outline is misaligned with the mask's. So beside the subject, the background's
    // radius is a mean that favours the probes which are outside the mask and well out of focus.
    Expr weights = least_weight;
    Expr moment = 0.0F;
    const auto add = [&](const Expr& radius, const Expr& outside) {
        const Expr weight = outside * square(square(radius));
        weights += weight;
        moment += weight * radius;
    };
    add(depth.centre, mask_at_depth.centre + 1e-3F);
    for (int i = 0; i < probe_rings; ++i) {
        for (int j = 0; j < 8; ++j) add(depth.ring[i][j], mask_at_depth.ring[i][j]);
    }
    const Outline subject = outline_in_mask(mask, moment / weights);
    const Outline rest = outline_in_depth(depth, range);

    // This is 1 wherever any probe is past the mask's toe.
    const Expr closeness =
        saturate(20 * (1 - min(mask_at_depth.least[last_ring], mask.least[last_ring])) - 1);
    const auto mixed = [&](Expr Outline::*field) {
        return rest.*field * (1 - closeness) + subject.*field * closeness;
    };
    return {mixed(&Outline::near),        mixed(&Outline::far),
            mixed(&Outline::alpha),       mixed(&Outline::uncertainty),
            mixed(&Outline::near_purity), mixed(&Outline::far_purity)};
}

Expr layer_position_of(const Expr& radius, const Func& layering) {
    namespace field = detail::layering_field;
    // A radius that differs from 0 only by rounding counts as in focus, and needs no blur.
    constexpr float rounding = 1e-4F;
    const Expr size = min(layering(field::zone_gain) * (abs(radius) - layering(field::sharp_zone)),
                          layering(field::largest_radius));
    const Expr position =
        detail::layers_per_e_fold * log(1 + max(size, 0.0F) * (1 / detail::layer_knee));
    return select(size < rounding, 0.0F, radius < 0, -position, position);
}

}  // namespace

class Trace : public Scheduled<Trace> {
public:
    GeneratorParam<bool> has_depth{"has_depth", true};
    GeneratorParam<bool> has_mask{"has_mask", false};

    RingInput depth{"depth"};  ///< Radii.
    Input<List> depth_rings{"depth_rings"};
    RingInput mask{"mask"};  ///< Both maps reach equally far above and below the output.
    Input<List> mask_rings{"mask_rings"};
    Input<Floats> layering{"layering"};
    Input<float> step{"step"};  ///< From one sample to the next, in pixels.
    Output<Planes> outlines{"outlines"};

    void generate() {
        namespace field = detail::layering_field;
        namespace plane = detail::outline_plane;
        const Expr above = (depth.slots.dim(0).extent() - outlines.dim(1).extent()) / 2;
        const Probes in_depth(depth, depth_rings, above, step);
        const Probes in_mask(mask, mask_rings, above, step);
        const Outline outline =
            !has_mask    ? outline_in_depth(in_depth, layering(field::range))
            : !has_depth ? outline_in_mask(in_mask, layering(field::largest_radius))
                         : outline_in_both(in_depth, in_mask, {mask, depth_rings, above, step},
                                           layering(field::range));
        std::vector<Expr> planes(plane::count);
        planes[plane::near_position] =
            layer_position_of(outline.near, layering) * position_weight(outline.alpha);
        planes[plane::far_position] =
            layer_position_of(outline.far, layering) * position_weight(1 - outline.alpha);
        planes[plane::alpha] = outline.alpha;
        planes[plane::uncertainty] = outline.uncertainty;
        planes[plane::near_purity] = outline.near_purity;
        planes[plane::far_purity] = outline.far_purity;
        Func all("all");
        all(x, y) = Halide::Tuple(planes);
        for (int i = 0; i < plane::count; ++i) planes[i] = all(x, y)[i];
        outlines(x, y, c) = mux(c, planes);

        depth.declare();
        mask.declare();
        start_at_zero(depth_rings);
        start_at_zero(mask_rings);
        start_at_zero(layering);
        whole_tiles(outlines);
        outlines.dim(2).set_extent(plane::count);
        schedules::schedule_in_place(outlines, {all}, parameters());
        outlines.unroll(c);
    }
};

/// Sets each tile's outline_flag bits.
class FindOutlines : public Scheduled<FindOutlines> {
public:
    Input<Planes> outlines{"outlines"};
    Input<int> columns{"columns"};
    Output<TileFlags> flags{"flags"};

    void generate() {
        namespace plane = detail::outline_plane;
        namespace flag = detail::outline_flag;
        const auto at = [&](int which) { return outlines(x, y, which); };
        const auto bit_if = [](const Expr& holds, int bit) { return select(holds, bit, 0); };
        flag_tiles(flags,
                   bit_if(at(plane::uncertainty) > 0, flag::uncertain) |
                       bit_if(at(plane::near_purity) + at(plane::far_purity) > 0, flag::samples) |
                       bit_if(at(plane::alpha) > 0, flag::near) |
                       bit_if(at(plane::alpha) < 1, flag::far),
                   columns);

        start_at_zero(outlines);
        start_at_zero(flags);
    }
};

const Listing outlines_listing("untuned", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("focus.trace_depth", "trace");
    table.add("focus.trace_mask", "trace", {{"has_depth", "false"}, {"has_mask", "true"}});
    table.add("focus.trace_both", "trace", {{"has_mask", "true"}});
    table.add("focus.find_outlines", "find_outlines");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Trace, trace)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindOutlines, find_outlines)
