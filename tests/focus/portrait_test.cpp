// Masks, and streams that refocus.
#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "phasorblur/error.hpp"
#include "reference.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

/// Bands across the whole width, and a soft blob, so that each blur starts and stops.
Field comings_and_goings(int width, int height) {
    return {width, height, [=](int x, int y) {
                const double v = (y + 0.5) / height;
                const double blob =
                    std::clamp(6 - 40 * std::hypot((x + 0.5) / width - 0.3, v - 0.9), 0.0, 1.0);
                return v > 0.3 && v < 0.55 ? 1 : blob;
            }};
}

TEST_CASE("A portrait does not depend on how its work is cut up") {
    test::Random random(7);
    for (const int trial : test::some_of(14)) {
        const int width = random.integer(1, trial % 3 == 0 ? 900 : 200);
        const int height = random.integer(1, 500);
        const int shrink = trial % 2 == 0 ? 1 : random.integer(2, 40);
        const Field image = Field::noise(width, height, 1 + trial % 2);
        const Field map = comings_and_goings((width - 1) / shrink + 1, (height - 1) / shrink + 1);
        const FocusMap about = describe_map(map, MapKind::mask);
        Options options{random.real(0.1, 4.0 * trial + 1), 1, random.border()};
        CAPTURE(trial, width, height, shrink, options.radius);
        const Field wanted = focused(image, map, about, options);

        options.threads = 3;
        const FocusPlan plan(Kernel::disc(), {width, height, image.channels}, about, options);
        FocusStream stream(plan);
        Field result = image;
        const auto some = [&](auto view, int first) {
            return view.crop(
                {0, first, view.width, std::min(random.integer(0, 11), view.height - first)});
        };
        bool sound = true;
        for (int taken = 0, mapped = 0, given = 0; sound && !stream.done();) {
            sound = stream.rows_wanted() + stream.map_rows_wanted() + stream.rows_ready() > 0 &&
                    taken <= given + plan.delay_rows();
            taken += stream.push(some(result.view(), taken));
            mapped += stream.push_map(some(map.view(), mapped));
            given += stream.pull(some(result.view(), given));
        }
        CHECK(sound);
        CHECK(largest_difference(result, wanted) < 1e-5);
    }
}

TEST_CASE("A portrait's background matches the blur of the scene without its subject") {
    // Behind the subject, the background is flat, so the guess at it is nearly right.
    const double radius = GENERATE(3, 14, 27, 40);
    const auto covers = [](int, int y) { return y >= 150 && y < 300; };
    const Field noise = Field::noise(70, 450);
    const Field wall(70, 450, [&](int x, int y) { return y > 120 && y < 330 ? 0.2 : noise(x, y); });
    const auto over = [&](const Field& back) {
        return Field(70, 450, [&](int x, int y) { return covers(x, y) ? 0.9 : back(x, y); });
    };
    const Field mask(70, 450, covers);
    const Field result = focused(over(wall), mask, describe_map(mask, MapKind::mask), {radius});
    CHECK(largest_difference(result, over(blurred(wall, {radius}))) < 0.02);
}

TEST_CASE("A light beside a masked subject is an even disc, and a flat field stays flat") {
    const Field image(120, 80, [](int x, int y) { return x == 66 && y == 40 ? 500 : 0.1; });
    const Field mask(120, 80, [](int x, int) { return x < 60 ? 1 : 0; });
    const Field result = focused(image, mask, describe_map(mask, MapKind::mask), exactly(16));
    CHECK(largest_difference(result, blurred(image, exactly(16)), {60, 0, 60, 80}) < 0.03);

    const Field flat(130, 90, [](int, int) { return 0.3; });
    const Field speckled = Field::noise(130, 90);
    const Field pinhole(130, 90, [](int x, int y) { return x == 60 && y == 40 ? 0.99 : 1; });
    for (const Field& map : {speckled, pinhole, comings_and_goings(130, 90)})
        CHECK(largest_difference(focused(flat, map, describe_map(map, MapKind::mask), {11}), flat) <
              1e-5);
}

TEST_CASE("A stream refocuses with no jump, from the sharp picture on") {
    const Field image(
        150, 110, [](int x, int y) { return 0.5 + 0.4 * std::sin(0.3 * x) * std::sin(0.21 * y); });
    const Field map = comings_and_goings(50, 37);
    FocusMap about = describe_map(map, GENERATE(MapKind::mask, MapKind::disparity));
    about.focus = 1;
    Options options;
    options.max_radius = 12;
    const FocusPlan plan(Kernel::disc(), {150, 110}, about, options);
    FocusStream stream(plan);
    Field before = image;
    Field result = image;
    for (int step = 0; step <= 60; ++step) {
        CAPTURE(about.kind, step);
        stream.refocus(about, step / 5.0);
        CHECK(stream.delay_rows() <= plan.delay_rows());
        stream.run(image.view(), map.view(), result.view());
        CHECK(psnr(result, before) > (step == 0 ? 80 : 42));
        before = result;
    }
    CHECK(largest_difference(result, focused(image, map, about, {12})) < 1e-5);

    CHECK_THROWS_WITH(stream.refocus(about, 13), Catch::Contains("from 0 to 12"));
    ++about.width;
    CHECK_THROWS_WITH(stream.refocus(about, 1), Catch::Contains("new plan"));
}

TEST_CASE("A 1080p portrait at any radius up to 32 fits in 8 MiB") {
    Format nv12{Sample::u8};
    nv12.yuv = Yuv{};
    Options options{32};
    options.max_radius = 32;
    const FocusMap mask{MapKind::mask, 256, 144, Sample::u8};
    CHECK(FocusPlan(Kernel::disc(), {1920, 1080, 3, nv12}, mask, options).bytes() <= 8 << 20);
}

TEST_CASE("A range ignores noise, and follows a new scene slowly") {
    FocusMap map{MapKind::disparity};
    FocusMap seen = map;
    for (const double nearest : {200, 190, 215, 200}) {
        seen.range = {20, nearest};
        map.follow(seen);
        CHECK(map.range.greatest == 200);
    }
    seen.range.greatest = 100;
    map.follow(seen);
    CHECK(map.range.greatest > 196);
    for (int frame = 0; frame < 120; ++frame) map.follow(seen);
    CHECK(map.range.greatest < 112);
}

}  // namespace
}  // namespace phasorblur::testing
