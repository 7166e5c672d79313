// Options::steady keeps some of the last map where the picture stands still, and only there.
#include <catch2/catch.hpp>

#include <cmath>

#include "phasorblur/error.hpp"
#include "reference.hpp"

namespace phasorblur::steady_test {
namespace {

using test::largest_difference;
using Floats = test::Image<float>;

/// A stream whose maps are each one value all over.
struct Steadied {
    Steadied(MapKind kind, bool live, double steady)
        : map{kind, 24, 16, Sample::f32, MapRange{0, 1}, 1},
          stream(FocusPlan(Kernel::disc(), picture.layout(), map, options_for(live, steady))) {}

    static Options options_for(bool live, double steady) {
        Options options{10};
        options.live = live;
        options.steady = steady;
        options.max_radius = 20;
        return options;
    }

    Floats next(float value) {
        Floats result = picture;
        stream.run(picture.view(), Floats(24, 16, 1, value).view(), result.view());
        return result;
    }

    Floats picture = test::Random(1).image(96, 64, 3);
    FocusMap map;
    FocusStream stream;
};

TEST_CASE("Steady: a still picture keeps that fraction of the last map") {
    const bool live = GENERATE(false, true);
    const MapKind kind = GENERATE(MapKind::mask, MapKind::disparity);
    Steadied steadied(kind, live, 0.75);
    Steadied plain(kind, live, 0);
    CHECK(largest_difference(steadied.next(1), plain.next(1)) == 0);
    CHECK(largest_difference(steadied.next(0), plain.next(0.75F)) < 1e-4);
    steadied.stream.reset();
    CHECK(largest_difference(steadied.next(0), plain.next(0.5625F)) < 1e-4);

    // It is the map that is kept, so a new radius or focus counts at once.
    for (Steadied* each : {&steadied, &plain}) {
        each->map.focus = 0.9;
        each->stream.refocus(each->map, 17);
    }
    CHECK(largest_difference(steadied.next(1), plain.next(0.671875F)) < 1e-4);
}

TEST_CASE("Steady: the new map counts at once where the picture has moved") {
    const bool live = GENERATE(false, true);
    Steadied steadied(MapKind::mask, live, 0.9);
    steadied.next(0);
    // Only the blue changes, and only at the left.
    for (int i = 0; i < 32 * 64; ++i) steadied.picture(i % 32, i / 32, 2) *= 0.6F;
    const Floats result = steadied.next(1);
    for (int y = 0; y < 64; ++y) {
        REQUIRE(result(20, y) == Approx(steadied.picture(20, y)).margin(1e-5));
        REQUIRE(result(90, y) == Approx(0.5).margin(0.15));
    }
}

TEST_CASE("Steady: an abandoned image leaves no history") {
    Steadied steadied(MapKind::mask, true, 0.9);
    steadied.next(0);
    const Floats mask(24, 16);
    while (steadied.stream.rows_wanted() == 0 || steadied.stream.done()) {
        if (steadied.stream.done()) steadied.stream.reset();
        CHECK(steadied.stream.push_map(mask.view()) + steadied.stream.rows_wanted() > 0);
    }
    CHECK(steadied.stream.push(steadied.picture.view()) > 0);
    steadied.stream.reset();
    CHECK(largest_difference(steadied.next(1), steadied.picture) == 0);
}

TEST_CASE("Steady: it is from 0 to under 1") {
    const double steady = GENERATE(-0.1, 1.0, NAN);
    CHECK_THROWS_WITH(Steadied(MapKind::mask, false, steady), Catch::Contains("steady is"));
}

}  // namespace
}  // namespace phasorblur::steady_test
