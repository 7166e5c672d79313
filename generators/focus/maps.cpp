// From a map of any size to each pixel's place among the layers.
#include "generators/generator.hpp"
#include "schedules/focus.hpp"

namespace phasorblur::generators {
namespace {

/// Neighbours fewer layers apart than this lie on a slope, and not across an outline.
constexpr float same_surface = 5;

/// A place that is a rounding error from a layer belongs to that layer alone, and costs one blur.
Expr snapped(const Expr& place) {
    constexpr float steps = 1024;
    return Halide::cast<float>(Halide::cast<int32_t>(place * steps + 0.5F)) * (1 / steps);
}

}  // namespace

/// Value to radius.
class Defocus : public Scheduled<Defocus> {
public:
    Input<Planes> values{"values"};
    Input<Buffer<float, 1>> optics{"optics"};
    Input<bool> reciprocal{"reciprocal"};
    Output<Planes> radii{"radii"};

    void generate() {
        namespace field = detail::optics_field;
        const Expr value =
            clamp(values(x, y, c), optics(field::least_value), optics(field::greatest_value));
        radii(x, y, c) =
            optics(field::offset) + optics(field::scale) * select(reciprocal, 1 / value, value);

        start_at_zero(values);
        start_at_zero(optics);
        whole_granules(radii);
        schedules::schedule_in_place(radii, {}, parameters());
        radii.specialize(reciprocal);
    }
};

/// A small map is a soft one: its edges slope over a few cells, where the scene's do not. An
/// unsharp mask steepens them and leaves true slopes alone, and no cell goes past its neighbours.
class Steepen : public Scheduled<Steepen> {
public:
    Input<Planes> radii{"radii"};
    Input<List> slots{"slots"};  ///< Of the five rows round this one.
    Output<Planes> output{"output"};

    void generate() {
        const auto at = [&](int i, int j) {
            return radii(x + i, within(slots(j + 2), radii.dim(1)), c);
        };
        Expr least = at(0, 0);
        Expr greatest = at(0, 0);
        Expr detail = 0.0F;
        for (int j = -2; j <= 2; ++j) {
            for (int i = -2; i <= 2; ++i) {
                least = min(least, at(i, j));
                greatest = max(greatest, at(i, j));
                const int weight = (2 - std::abs(i)) * (2 - std::abs(j));
                if (weight > 0) detail += (at(0, 0) - at(i, j)) * (static_cast<float>(weight) / 16);
            }
        }
        output(x, y, c) = clamp(at(0, 0) + 1.5F * detail, least, greatest);

        slotted(radii);
        start_at_zero(slots);
        whole_granules(output);
        schedules::schedule_in_place(output, {}, parameters());
    }
};

/// Radius to depth to place.
class Place : public Scheduled<Place> {
public:
    Input<Planes> radii{"radii"};
    Input<Buffer<float, 1>> spacing{"spacing"};
    Output<Planes> places{"places"};

    void generate() {
        namespace field = detail::spacing_field;
        const Expr radius = radii(x, y, c);
        const Expr remoteness = fast_log(1 + abs(radius) * (1 / detail::spacing_knee));
        const Expr beyond =
            select(radius < 0, -remoteness, remoteness) - spacing(field::pivot_depth);
        const Expr steps = beyond * select(beyond < 0, 1 / spacing(field::near_step),
                                           1 / spacing(field::far_step));
        const Expr place = spacing(field::pivot_place) + steps;
        places(x, y, c) = snapped(clamp(place, 0.0F, spacing(field::last_place)));

        start_at_zero(radii);
        start_at_zero(spacing);
        whole_granules(places);
        schedules::schedule_in_place(places, {}, parameters());
    }
};

/// A mask's two layers are mixed as the mask says.
class PlaceMask : public Scheduled<PlaceMask> {
public:
    Input<Planes> radii{"radii"};
    Output<Planes> places{"places"};

    void generate() {
        places(x, y, c) = snapped(clamp(radii(x, y, c), 0.0F, 1.0F));

        start_at_zero(radii);
        whole_granules(places);
        schedules::schedule_in_place(places, {}, parameters());
    }
};

/// Each output is the mean over some rows, and over the columns that a table lists for it. The
/// output need only be whole vectors wide.
class Gather : public Scheduled<Gather> {
public:
    Input<Planes> input{"input"};
    Input<List> slots{"slots"};
    Input<Buffer<int32_t, 2>> columns{"columns"};  ///< (output column, tap)
    Output<Planes> output{"output"};

    void generate() {
        const Expr taps = columns.dim(1).extent();
        const Expr rows = slots.dim(0).extent();
        const RDom r(0, taps, 0, rows, "r");
        Func total("total");
        total(x, y, c) +=
            input(within(columns(x, r.x), input.dim(0)), within(slots(r.y), input.dim(1)), c);
        output(x, y, c) = total(x, y, c) * (1 / cast<float>(taps * rows));

        slotted(input);
        start_at_zero(slots);
        start_at_zero(columns);
        start_at_zero(output);
        schedules::schedule_gather(total, output, parameters());
    }
};

/// Joint bilateral upsampling (Kopf et al., 2007). A pixel takes the mean place of the 3 x 3 cells
/// of the map around it, weighted by nearness and by how like its own colour each cell's is.
class Enlarge : public Scheduled<Enlarge> {
public:
    Input<Planes> light{"light"};
    Input<int> colours{"colours"};
    Input<float> white{"white"};
    /// For each of a pixel's three columns of cells: the place, and then the light's channels.
    Input<Planes> cells{"cells"};
    Input<List> slots{"slots"};                ///< Of the three rows of cells.
    Input<Buffer<float, 2>> across{"across"};  ///< (column, column of cells)
    Input<Buffer<float, 1>> down{"down"};
    Output<Planes> places{"places"};

    void generate() {
        // Colours differ by Σ(a - b)² / Σ(a + b), which is near the square of a difference in
        // perceived lightness. At `doubt` a cell counts a quarter.
        constexpr float doubt = 0.005F;
        constexpr float black = 0.01F;
        const Expr channels = light.dim(2).extent();
        const auto shade = [&](const Expr& value) { return clamp(value * (1 / white), 0, 4); };

        std::vector<std::pair<Expr, Expr>> votes;  // weight and place
        for (int j = 0; j < 3; ++j) {
            for (int i = 0; i < 3; ++i) {
                const auto cell = [&](const Expr& plane) {
                    return cells(x, within(slots(j), cells.dim(1)), i * (channels + 1) + plane);
                };
                Expr squares = 0.0F;
                Expr level = black;
                for (int colour = 0; colour < 3; ++colour) {
                    const Expr channel = clamp(colour, 0, min(colours, channels) - 1);
                    const Expr a = shade(light(x, y, channel));
                    const Expr b = shade(cell(1 + channel));
                    squares += (a - b) * (a - b);
                    level += a + b;
                }
                const Expr likeness = level / (level + squares * (1 / doubt));
                votes.emplace_back(across(x, i) * down(j) * likeness * likeness, cell(0));
            }
        }

        // Nothing lies between the two sides of an outline, so only the winner's side is averaged.
        auto [most, winner] = votes[0];
        for (const auto& [weight, place] : votes) {
            winner = select(weight > most, place, winner);
            most = max(weight, most);
        }
        Expr total = 0.0F;
        Expr weights = 0.0F;
        for (const auto& [weight, place] : votes) {
            const Expr counted = select(abs(place - winner) < same_surface, weight, 0.0F);
            total += counted * place;
            weights += counted;
        }
        places(x, y, c) = snapped(total / weights);

        slotted(cells);
        start_at_zero(light);
        start_at_zero(slots);
        start_at_zero(across);
        start_at_zero(down);
        whole_granules(places);
        schedules::schedule_in_place(places, {}, parameters());
    }
};

const Listing maps_listing("all", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name :
         {"defocus", "steepen", "place", "place_mask", "gather", "enlarge"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Place, place)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::PlaceMask, place_mask)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Defocus, defocus)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Steepen, steepen)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Gather, gather)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Enlarge, enlarge)
