// From one level of the pyramid to the next. Both filters are non-negative, so neither rings.
#include "generators/focus/tiles.hpp"

namespace phasorblur::generators {

/// (1 3 3 1) / 8 in both directions. Output (0, 0) reads the input from (0, 0) on.
class Downsample : public Scheduled<Downsample> {
public:
    RingInput input{"input"};
    Output<Planes> output{"output"};

    void generate() {
        const auto smooth = [](const auto& at) { return at(0) + at(3) + 3 * (at(1) + at(2)); };
        Func column("column");
        column(x, y, c) = smooth([&](int j) { return input(x, 2 * y + j, c); });
        output(x, y, c) = smooth([&](int i) { return column(2 * x + i, y, c); }) * (1.0F / 64);

        input.declare();
        whole_tiles(output);
        schedules::schedule_downsample(column, output, parameters());
    }
};

/// The transpose of Downsample, which is linear interpolation. Output columns 0 and 1 lie in input
/// column 1. Output row 0 lies between input rows 0 and 1: nearer to the first if `phase` is 0, and
/// to the second if it is 1.
class Upsample : public Scheduled<Upsample> {
public:
    RingInput input{"input"};
    Input<int> phase{"phase"};
    Output<Planes> output{"output"};

    void generate() {
        const Expr row = y + phase;
        const Expr nearer = (row + 1) / 2;
        const Expr farther = row / 2 + 1 - row % 2;
        // Written as steps from the nearer sample, so that a constant stays exactly what it is.
        const auto between = [](const Expr& near, const Expr& far) {
            return near + 0.25F * strict_float(far - near);
        };
        const auto column = [&](const Expr& i) {
            return between(input(i, nearer, c), input(i, farther, c));
        };
        output(x, y, c) = between(column(x / 2 + 1), column(x / 2 + x % 2 * 2));

        input.declare();
        whole_tiles(output);
        schedules::schedule_upsample(output, parameters());
    }
};

const Listing pyramid_listing("pyramid", [](Library& table, const schedules::Parameters& /*p*/) {
    for (const std::string name : {"downsample", "upsample"}) table.add("pyramid." + name, name);
});

}  // namespace phasorblur::generators

HALIDE_REGISTER_GENERATOR(phasorblur::generators::Downsample, downsample)
HALIDE_REGISTER_GENERATOR(phasorblur::generators::Upsample, upsample)
