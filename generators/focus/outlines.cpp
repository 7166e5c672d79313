// Where a map has outlines, and which two surfaces meet at each. Only the map is read here.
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
    /// `radii` are the rings', in samples. The rows of `map` start `rows_above` the output's.
    Probes(const RingInput& map, const Func& radii, const Expr& rows_above, const Expr& step) {
        const auto at = [&](const Expr& dx, const Expr& dy) {
            return map(x + dx, y + dy + rows_above);
        };
        centre = at(0, 0);
        for (int i = 0; i < probe_rings; ++i) {
            const Expr r = unsafe_promise_clamped(radii(i), 0, detail::farthest_layer_tap);
            const Expr d = (3 * r + 2) / 4;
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
    std::array<Expr, probe_rings> least;   ///< Of the centre and the rings so far.
    std::array<Expr, probe_rings> greatest;
};

/// As outline_plane has it, but with plain radii for places.
struct Outline {
    Expr near, far, alpha, doubt, near_purity, far_purity;
};

/// A high power of a sample's share of its own side, after erosion, so that the samples which lie
/// clear of the outline outweigh the others. The share before erosion counts too, by `own_weight`,
/// or a thin line would have no samples.
Expr purity(const Expr& eroded_share, const Expr& own_share, float own_weight) {
    const auto eighth_power = [](const Expr& share) {
        return square(square(square(saturate(share))));
    };
    return square(eighth_power(eroded_share)) + own_weight * eighth_power(own_share);
}

/// In a mask, 0 is the subject and 1 the background, whose blur has this `radius`.
Outline outline_in_mask(const Probes& mask, const Expr& radius) {
    // Values this near to black or white count as that. Those twice as far in are left alone.
    constexpr float toe = 0.1F;
    // A mask has no outline where it varies by less than its noise, and a sure one at this step.
    constexpr float noise = 0.04F;
    constexpr float sure_step = 1.0F / 3;
    // A mask's edge is often a pixel or two off, so what lies beside it is a poor sample.
    constexpr float own_weight = 0.01F;

    const Expr subject = 1 - mask.centre;
    const auto stepped = [&](int ring) {
        return saturate((mask.greatest[ring] - mask.least[ring] - noise) * (1 / sure_step));
    };
    // The colours have a say close to a step, and all over the subject's side of a wide one.
    return {0.0F,
            radius,
            saturate(max(min(subject, 2 * (subject - toe)), 2 * (subject + toe) - 1)),
            max(stepped(1), stepped(last_ring) * saturate(4 * subject - 1)),
            stepped(last_ring) * purity(1 - mask.greatest[0], subject, own_weight),
            stepped(last_ring) * purity(mask.least[1], mask.centre, own_weight)};
}

/// How far a ramp runs on from the centre, given the extreme of each ring. A ring may add only so
/// many times what the one before did. So a soft edge is followed to its end, and a hard one is not
/// confused with a third surface nearby.
Expr ramp_height(const Probes& depth, const std::array<Expr, probe_rings>& extremes) {
    // A small map's ramps are short, so its first ring already has the steepest of one.
    const Expr growth = select(depth.in_small_map(), 1.0F, 3.0F);
    Expr rise = abs(extremes[0] - depth.centre);
    Expr height = rise;
    for (int i = 1; i < probe_rings; ++i) {
        const Expr own = min(abs(extremes[i] - extremes[i - 1]), growth * rise);
        height += own;
        // Such a map's second ring repeats its first.
        rise = select(depth.pixels[i] == depth.pixels[i - 1], rise, own);
    }
    return height;
}

/// The mean of the probes that lie within `tolerance` of `radius`: one step of mean shift. A ramp's
/// extreme is noisy, and a compressed map rings beside its edges. Either would make a surface's
/// blur uneven, and the background would show through it in lines.
Expr plateau_at(const Probes& depth, const Expr& radius, const Expr& tolerance) {
    constexpr float smoothing_pixels = 5;
    const Expr per_tolerance = 1 / (tolerance + 1e-6F);
    Expr weights = 0.1F;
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

    // A step is an outline from this height on, and a whole one from twice that. A lower one does
    // not show, or is noise. A large map's probes reach more samples, and so more extreme noise.
    const Expr least_step = 0.25F + select(depth.in_small_map(), 0.04F, 0.075F) * range;
    // A slope still runs on at the last ring, on both sides, and does not count towards a step.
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
    const Expr ripple = 0.02F * range + 0.1F * (farthest - nearest);
    outline.near = plateau_at(depth, radius - split * in_front, ripple + split * in_front / 2);
    outline.far = plateau_at(depth, radius + split * behind, ripple + split * behind / 2);

    // A true edge is harder than a map's, so the ramp's contrast is doubled. Alpha is there in full
    // as soon as the two radii begin to part.
    const auto near_share = [&](const Expr& own) {
        return saturate((radius + behind - own) * per_height);
    };
    outline.alpha = saturate(2 * near_share(radius) - 0.5F) * saturate(10 * split);

    // A map with soft edges is also a pixel or two off. Any of a blurred foreground that it misses
    // would stay behind as a sharp line, so that side is dilated. A hard edge is taken as exact.
    constexpr float dilation_pixels = 2;
    const auto softness = [&](const Expr& own) {
        return max(4 * near_share(own) * (1 - near_share(own)) - 0.1F, 0.0F);
    };
    Expr dilation = softness(radius);
    for (const int i : {0, 1})
        dilation += depth.within_pixels(i, dilation_pixels) * softness(depth.least[i]);
    const Expr blurred_in_front = saturate((-outline.near - abs(outline.far)) / least_step - 1);
    outline.alpha = saturate(outline.alpha + split * blurred_in_front * dilation);

    // The doubt is whole in the middle of a ramp, and where a third of the step lies within the
    // first ring.
    const Expr steepness = (depth.greatest[0] - depth.least[0]) * per_height;
    outline.doubt = split * saturate(max(3 * (steepness - 0.05F), 2 * softness(radius)));

    // A surface between two others is the near side of one outline and the far side of another. A
    // higher step hides more, so its far side counts for more in the fill.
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
    // A depth map's outline lies some way off the mask's. So beside the subject, the background's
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
    return {mixed(&Outline::near),  mixed(&Outline::far),         mixed(&Outline::alpha),
            mixed(&Outline::doubt), mixed(&Outline::near_purity), mixed(&Outline::far_purity)};
}

Expr place_of(const Expr& radius, const Func& placing) {
    namespace field = detail::placing_field;
    // A radius that only rounding keeps from the focus is in focus, and costs no blur.
    constexpr float rounding = 1e-4F;
    const Expr size = min(placing(field::zone_gain) * (abs(radius) - placing(field::sharp_zone)),
                          placing(field::largest_radius));
    const Expr place =
        detail::layers_per_e_fold * log(1 + max(size, 0.0F) * (1 / detail::layer_knee));
    return select(size < rounding, 0.0F, radius < 0, -place, place);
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
    Input<Floats> placing{"placing"};
    Input<float> step{"step"};  ///< From one sample to the next, in pixels.
    Output<Planes> outlines{"outlines"};

    void generate() {
        namespace field = detail::placing_field;
        namespace plane = detail::outline_plane;
        const Expr above = (depth.slots.dim(0).extent() - outlines.dim(1).extent()) / 2;
        const Probes in_depth(depth, depth_rings, above, step);
        const Probes in_mask(mask, mask_rings, above, step);
        const Outline outline =
            !has_mask    ? outline_in_depth(in_depth, placing(field::range))
            : !has_depth ? outline_in_mask(in_mask, placing(field::largest_radius))
                         : outline_in_both(in_depth, in_mask, {mask, depth_rings, above, step},
                                           placing(field::range));
        std::vector<Expr> planes(plane::count);
        planes[plane::near_place] = place_of(outline.near, placing) * place_weight(outline.alpha);
        planes[plane::far_place] = place_of(outline.far, placing) * place_weight(1 - outline.alpha);
        planes[plane::alpha] = outline.alpha;
        planes[plane::doubt] = outline.doubt;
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
        start_at_zero(placing);
        whole_tiles(outlines);
        outlines.dim(2).set_extent(plane::count);
        schedules::schedule_in_place(outlines, {all}, parameters());
        outlines.unroll(c);
    }
};

/// Says what each tile holds, by outline_mark.
class FindOutlines : public Scheduled<FindOutlines> {
public:
    Input<Planes> outlines{"outlines"};
    Input<int> columns{"columns"};
    Output<Marks> marks{"marks"};

    void generate() {
        namespace plane = detail::outline_plane;
        namespace mark = detail::outline_mark;
        const auto at = [&](int which) { return outlines(x, y, which); };
        const auto flag = [](const Expr& holds, int bit) { return select(holds, bit, 0); };
        mark_tiles(marks,
                   flag(at(plane::doubt) > 0, mark::doubt) |
                       flag(at(plane::near_purity) + at(plane::far_purity) > 0, mark::samples) |
                       flag(at(plane::alpha) > 0, mark::near) |
                       flag(at(plane::alpha) < 1, mark::far),
                   columns);

        start_at_zero(outlines);
        start_at_zero(marks);
    }
};

const Listing outlines_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    table.add("focus.trace_depth", "trace");
    table.add("focus.trace_mask", "trace", {{"has_depth", "false"}, {"has_mask", "true"}});
    table.add("focus.trace_both", "trace", {{"has_mask", "true"}});
    table.add("focus.find_outlines", "find_outlines");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Trace, trace)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindOutlines, find_outlines)
