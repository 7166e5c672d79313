// Putting blurred layers together, and filling the holes that they leave.
//
// A layer's coverage is the fraction of the aperture through which a pixel sees it. It is the last
// plane of each buffer here, after the light.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {
namespace {

/// The fraction of the aperture that is still uncovered. Where a surface's radius varies, its
/// layers' coverage dips a little under 1, though nothing shows through. So a shortfall up to `dip`
/// counts as 0, and ramps up to its true value at 5 · dip.
Expr aperture_left(const Expr& coverage, const Expr& dip) {
    const Expr shortfall = 1 - coverage;
    return max(min(shortfall, (shortfall - dip) * (5.0F / 4)), 0.0F);
}

}  // namespace

/// Puts a layer behind those so far. It gets as much of the aperture as they have left:
///   gain = min(1, aperture left / its coverage)
/// Unlike the "over" operator, this lets the layers of a sloping surface sum to 1, so that it shows
/// no banding.
class Under : public Scheduled<Under> {
public:
    RingInput layer{"layer"};
    RingInput before{"before"};
    Input<float> dip{"dip"};
    Output<Planes> output{"output"};

    void generate() {
        // Less coverage than this is a kernel's ripple, and dividing by it would amplify rounding
        // errors.
        constexpr float ripple = 0.004F;
        const Expr last = output.dim(2).max();
        Func gain("gain");
        gain(x, y) = min(
            aperture_left(before(x, y, last), dip) / clamp(abs(layer(x, y, last)), ripple, 1.0F),
            1.0F);
        output(x, y, c) = before(x, y, c) + gain(x, y) * layer(x, y, c);

        layer.declare();
        before.declare();
        whole_tiles(output);
        schedules::schedule_layer(output, {gain}, parameters());
    }
};

/// What later layers added to some sums: the first half of the planes less the second.
class AddedSince : public Scheduled<AddedSince> {
public:
    RingInput sums{"sums"};
    Output<Planes> added{"added"};

    void generate() {
        added(x, y, c) = sums(x, y, c) - sums(x, y, sums.channels() / 2 + c);

        sums.declare();
        whole_tiles(added);
        schedules::schedule_planewise({added}, parameters());
    }
};

/// The push of a pull-push pyramid (Gortler et al., 1996): adds one level's weighted sums to those
/// that came down from the coarser levels. A blurred surface needs smooth inpainting, so the level
/// fades out as the surface's distance from the focus nears the position `too_fine`.
class PushFill : public Scheduled<PushFill> {
public:
    RingInput sums{"sums"};  ///< Weighted light, the weight, and the weighted distance from focus.
    Input<float> gain{"gain"};
    Input<float> too_fine{"too_fine"};
    Input<float> per_position{"per_position"};
    Input<float> least{"least"};  ///< It fades no further than this.
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr last = sums.channels() - 1;
        const Expr distance = sums(x, y, last) / max(sums(x, y, last - 1), least_weight);
        Func weight("weight");
        weight(x, y) = gain * clamp((too_fine - distance) * per_position, least, 1.0F);
        output(x, y, c) = before(x, y, c) + weight(x, y) * sums(x, y, c);

        sums.declare();
        whole_tiles(before, output);
        schedules::schedule_layer(output, {weight}, parameters());
    }
};

/// Flags the tiles in which any of the aperture is uncovered.
class FindHoles : public Scheduled<FindHoles> {
public:
    RingInput coverage{"coverage"};
    Input<float> dip{"dip"};
    Input<int> columns{"columns"};
    Output<TileFlags> flags{"flags"};

    void generate() {
        flag_tiles(flags, 1 - coverage(x, y) > dip, columns);

        coverage.declare();
        start_at_zero(flags);
    }
};

/// Covers the rest of the aperture with the inpainted light, and divides by the total coverage.
/// Where inpainting has no weight, the layers' own light is used instead.
class FillHoles : public Scheduled<FillHoles> {
public:
    RingInput sums{"sums"};
    Input<Planes> fill{"fill"};  ///< Weighted light, and the weight.
    Input<float> dip{"dip"};
    Output<Planes> light{"light"};

    void generate() {
        // The weight of the layers' own light, against that of the inpainted light.
        constexpr float own_weight = 1e-6F;
        const Expr last = sums.channels() - 1;
        const Expr coverage = sums(x, y, last);
        const Expr hole = aperture_left(coverage, dip);
        const Expr per_weight = hole / max(fill(x, y, last) + own_weight * coverage, least_weight);
        const Expr scale = 1 / (coverage + hole);
        Func gains("gains");
        gains(x, y) = {(1 + per_weight * own_weight) * scale, per_weight * scale};
        light(x, y, c) = gains(x, y)[0] * sums(x, y, c) + gains(x, y)[1] * fill(x, y, c);

        sums.declare();
        whole_tiles(fill, light);
        schedules::schedule_layer(light, {gains}, parameters());
    }
};

const Listing composite_listing("focus", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"under", "added_since", "push_fill", "fill_holes"})
        table.add("focus." + name, name);
    table.add("pyramid.find_holes", "find_holes");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Under, under)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddedSince, added_since)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::PushFill, push_fill)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindHoles, find_holes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FillHoles, fill_holes)
