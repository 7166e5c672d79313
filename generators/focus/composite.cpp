// Putting blurred layers together, and filling the holes that they leave.
//
// A layer's coverage is the share of the aperture through which a pixel sees it. It is the last
// plane of each buffer here, after the light.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {
namespace {

/// The share of the aperture that is left. Where a surface's radius varies, its layers' coverage
/// falls a little short of 1, though nothing shows through. So a shortfall up to `dip` counts as
/// none, and one counts in full only from five times that.
Expr aperture_left(const Expr& coverage, const Expr& dip) {
    const Expr shortfall = 1 - coverage;
    return max(min(shortfall, (shortfall - dip) * (5.0F / 4)), 0.0F);
}

}  // namespace

/// Puts a layer behind those so far. It gets as much of the aperture as they have left:
///   gain = min(1, aperture left / its coverage)
/// Unlike "over", this lets the layers of one slope add up to 1, so the slope shows no bands.
class Under : public Scheduled<Under> {
public:
    RingInput layer{"layer"};
    RingInput before{"before"};
    Input<float> dip{"dip"};
    Output<Planes> output{"output"};

    void generate() {
        // Less coverage than this is a kernel's ripple, and dividing by it would enlarge rounding.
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
        schedules::schedule_in_place(output, {gain}, parameters());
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
/// that came down from the coarser levels. A surface that is seen blurred needs a smooth guess, so
/// the level fades out for surfaces that lie near or past the place `too_fine`.
class PushFill : public Scheduled<PushFill> {
public:
    RingInput sums{"sums"};  ///< Weighted light, the weight, and the weighted distance from focus.
    Input<float> gain{"gain"};
    Input<float> too_fine{"too_fine"};
    Input<float> per_place{"per_place"};
    Input<float> least{"least"};  ///< It fades no further than this.
    Input<Planes> before{"before"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr last = sums.channels() - 1;
        const Expr distance = sums(x, y, last) / max(sums(x, y, last - 1), least_weight);
        Func weight("weight");
        weight(x, y) = gain * clamp((too_fine - distance) * per_place, least, 1.0F);
        output(x, y, c) = before(x, y, c) + weight(x, y) * sums(x, y, c);

        sums.declare();
        whole_tiles(before, output);
        schedules::schedule_in_place(output, {weight}, parameters());
    }
};

/// Marks the tiles in which any of the aperture is left.
class FindHoles : public Scheduled<FindHoles> {
public:
    RingInput coverage{"coverage"};
    Input<float> dip{"dip"};
    Input<int> columns{"columns"};
    Output<Marks> marks{"marks"};

    void generate() {
        mark_tiles(marks, 1 - coverage(x, y) > dip, columns);

        coverage.declare();
        start_at_zero(marks);
    }
};

/// Gives the aperture that no layer took to the fill, and scales the coverage to 1. Where the fill
/// has no weight, the layers' own light stands in for it.
class Complete : public Scheduled<Complete> {
public:
    RingInput sums{"sums"};
    Input<Planes> fill{"fill"};  ///< Weighted light, and the weight.
    Input<float> dip{"dip"};
    Output<Planes> light{"light"};

    void generate() {
        // What the layers' own light weighs beside the fill.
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
        schedules::schedule_in_place(light, {gains}, parameters());
    }
};

const Listing composite_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"under", "added_since", "push_fill", "complete"})
        table.add("focus." + name, name);
    table.add("pyramid.find_holes", "find_holes");
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Under, under)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddedSince, added_since)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::PushFill, push_fill)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindHoles, find_holes)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Complete, complete)
