// Splitting a picture into layers of depth, and putting the blurred layers together again.
//
// A layer's blurred share of the pixels, its coverage, is the part of the aperture through which a
// pixel sees that layer. Layers are added from the front until the aperture is used up.
#include "generators/generator.hpp"
#include "schedules/focus.hpp"

namespace phasorblur::generators {

/// For each granule of a band, the set of layers that have a share in it.
class FindLayers : public Scheduled<FindLayers> {
public:
    Input<Planes> parts{"parts"};
    Input<List> slots{"slots"};
    Output<Buffer<uint64_t, 1>> layers{"layers"};

    void generate() {
        const int lanes = parameters().lanes;
        const RDom r(0, detail::granule / lanes, detail::part_plane::near_place, 2, 0,
                     slots.dim(0).extent(), "r");
        const Expr place =
            parts(y * detail::granule + r.x * lanes + x, within(slots(r.z), parts.dim(1)), r.y);
        const Expr nearer = cast<int32_t>(place);
        const Expr bits = select(place > cast<float>(nearer), 3, 1);

        Func partial("partial");
        partial(x, y) = cast<uint64_t>(0);
        partial(x, y) = partial(x, y) | cast<uint64_t>(bits) << cast<uint32_t>(nearer);
        Expr all = partial(0, y);
        for (int lane = 1; lane < lanes; ++lane) all = all | partial(lane, y);
        layers(y) = all;

        slotted(parts);
        start_at_zero(slots);
        start_at_zero(layers);
        schedules::schedule_lanewise(partial, {layers, y});
    }
};

/// What belongs to one layer: of each pixel's light, or else of the pixel itself.
class Share : public Scheduled<Share> {
public:
    GeneratorParam<bool> lit{"lit", true};

    Input<Planes> light{"light"};
    Input<Planes> parts{"parts"};
    Input<float> layer{"layer"};
    Output<Planes> output{"output"};

    void generate() {
        namespace plane = detail::part_plane;
        const auto share_of = [&](int place) {
            return max(1 - abs(parts(x, y, place) - layer), 0);
        };
        Func far("far");
        Func more_near("more_near");
        far(x, y) = share_of(plane::far_place);
        more_near(x, y) = share_of(plane::near_place) - far(x, y);
        output(x, y, c) =
            lit ? far(x, y) * light(x, y, c) + more_near(x, y) * parts(x, y, plane::light + c)
                : far(x, y) + more_near(x, y) * parts(x, y, plane::near_share);

        start_at_zero(light);
        start_at_zero(parts);
        whole_granules(output);
        schedules::schedule_in_place(output, {far, more_near}, parameters());
    }
};

/// Adds a blurred layer behind those in `sums`, in place. The last channel of both is coverage.
///
/// Layers on one side of the focus shift the same way across the aperture, so what the picture
/// shows side by side stays side by side, and coverages add up: a slope has no seams. Layers on
/// opposite sides slide over each other, so the foreground's coverage dims all behind.
class AddLayer : public Scheduled<AddLayer> {
public:
    Input<Planes> sums{"sums"};
    Input<Planes> layer{"layer"};
    Input<Planes> foreground{"foreground"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr last = output.dim(2).max();
        const Expr room = 1 - sums(x, y, last);
        // Less coverage than this is ripple, and dividing by it would enlarge rounding errors.
        const Expr fits = room / max(abs(layer(x, y, last)), 0.004F);
        Func gain("gain");
        gain(x, y) = clamp(min(fits, 1 - foreground(x, y, 0)), 0.0F, 1.0F);
        output(x, y, c) = sums(x, y, c) + gain(x, y) * layer(x, y, c);

        for (auto* planes : {&sums, &layer, &foreground}) start_at_zero(*planes);
        whole_granules(output);
        schedules::schedule_in_place(output, {gain}, parameters());
    }
};

/// The least of a row and 1.
class Least : public Scheduled<Least> {
public:
    Input<Planes> row{"row"};
    Output<float> least{"least"};

    void generate() {
        const int lanes = parameters().lanes;
        const RDom vector(0, row.dim(0).extent() / lanes, "vector");
        Func partial("partial");
        partial(x) = 1.0F;
        partial(x) = min(partial(x), row(vector * lanes + x, 0, 0));
        Expr all = partial(0);
        for (int lane = 1; lane < lanes; ++lane) all = min(all, partial(lane));
        least() = all;

        start_at_zero(row);
        schedules::schedule_lanewise(partial, Halide::LoopLevel::root());
    }
};

/// Gives the aperture that no layer took to the backdrop, in place, and scales coverage to 1.
class Complete : public Scheduled<Complete> {
public:
    Input<Planes> sums{"sums"};  ///< The output's channels, and then coverage.
    Input<Planes> backdrop{"backdrop"};
    Output<Planes> output{"output"};

    void generate() {
        constexpr float enough = 1 - detail::coverage_slack;
        const Expr coverage = sums(x, y, sums.dim(2).max());
        Func gap("gap");
        Func gain("gain");
        gap(x, y) = max(enough - coverage, 0.0F);
        gain(x, y) = 1 / max(coverage, enough);
        output(x, y, c) = (sums(x, y, c) + gap(x, y) * backdrop(x, y, c)) * gain(x, y);

        start_at_zero(sums);
        start_at_zero(backdrop);
        whole_granules(output);
        schedules::schedule_in_place(output, {gap, gain}, parameters());
    }
};

const Listing layers_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"find_layers", "add_layer", "least", "complete"})
        table.add("focus." + name, name);
    table.add("focus.share_of_light", "share");
    table.add("focus.share_of_coverage", "share", {{"lit", "false"}});
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindLayers, find_layers)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Share, share)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::AddLayer, add_layer)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Least, least)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Complete, complete)
