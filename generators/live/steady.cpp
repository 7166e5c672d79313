// Steadies a video's maps with a recursive temporal filter, which is switched off wherever the
// picture moves.
#include "generators/live/codes.hpp"

namespace phasorblur::generators {

/// How far the picture is from the last one, in whichever channel differs most. It is measured
/// between the square roots of the light, in which a sensor's noise is roughly uniform.
class FindChange : public Scheduled<FindChange> {
public:
    RingInput light{"light"};
    Input<Planes> last{"last"};
    Input<float> white{"white"};
    Output<Plane> change{"change"};

    void generate() {
        const auto root = [&](const Expr& value) { return sqrt(max(value * (1 / white), 0.0F)); };
        Expr most = 0.0F;
        for (int i = 0; i < 4; ++i) {
            const Expr plane = within(min(i, light.channels() - 1), light.planes.dim(2));
            most = max(most, abs(root(light(x, y, plane)) - root(last(x, y, plane))));
        }
        change(x, y) = most;

        light.declare();
        whole_tiles(last, change);
        schedules::schedule_planewise({change}, parameters());
    }
};

/// How much of the last map to keep. A map's outline lies a little off the picture's, so a change
/// in any neighbour counts. The input starts one row above the output, and one column to the left.
class KeptShare : public Scheduled<KeptShare> {
public:
    RingInput change{"change"};
    Input<float> steady{"steady"};
    Output<Plane> share{"share"};

    void generate() {
        // Noise and compression change a cell by up to about 2 codes of 255. An edge of moderate
        // contrast that moves by a pixel changes it by 8.
        constexpr float still = 2.0F / 255;
        constexpr float moving = 8.0F / 255;
        Expr most = 0.0F;
        for (int i = 0; i < 9; ++i) most = max(most, change(x + i % 3, y + i / 3));
        share(x, y) = steady * saturate((moving - most) * (1 / (moving - still)));

        change.declare();
        whole_tiles(share);
        schedules::schedule_planewise({share}, parameters());
    }
};

class SteadyMap : public Scheduled<SteadyMap> {
public:
    RingInput map{"map"};
    Input<Plane> last{"last"};
    Input<float> gain{"gain"};  ///< With the bias, it brings `last` to the present focus.
    Input<float> bias{"bias"};
    Input<Plane> before{"before"};  ///< The weight of `last`.
    Output<Plane> output{"output"};

    void generate() {
        output(x, y) =
            map(x, y) + before(x, y) * strict_float(gain * last(x, y) + bias - map(x, y));

        map.declare();
        whole_tiles(last, before, output);
        schedules::schedule_planewise({output}, parameters());
    }
};

const Listing steady_listing("live", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"find_change", "kept_share", "steady_map"})
        table.add("focus." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::FindChange, find_change)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::KeptShare, kept_share)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::SteadyMap, steady_map)
