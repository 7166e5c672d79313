// The result does not depend on how the work is cut up, and memory does not follow the height.
#include <catch2/catch.hpp>

#include <cmath>
#include <random>

#include "phasorblur/error.hpp"
#include "reference.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

/// A slope with patches, so that layers come and go in both directions.
Field patchwork(int width, int height, double largest) {
    return {width, height, [=](int x, int y) {
                const double u = (x + 0.5) / width;
                const double v = (y + 0.5) / height;
                const double wave = std::sin(9 * u) * std::sin(11 * v + 1);
                return largest * (wave > 0.8 ? -0.4 : wave < -0.8 ? 0 : 1 - 0.3 * v);
            }};
}

TEST_CASE("Streams, threads and instruction sets make the same picture") {
    const int shrink = GENERATE(1, 3);
    const Field image = Field::noise(331, 290, 2);
    const Field map = patchwork(331 / shrink, 290 / shrink, 26);
    Options options;
    options.border = shrink == 1 ? Border::mirror : Border::wrap_x;
    if (GENERATE(false, true)) options.tuning = test::Random(shrink).tuning();
    const Field wanted = focused(image, map, options);

    options.threads = 3;
    const FocusPlan plan(Kernel::disc(), {331, 290, 2}, describe_map(map), options);
    FocusStream stream(plan);
    CHECK(stream.push(wanted.view()) > 0);
    stream.reset();

    Field result = image;
    std::mt19937 random(1);
    const auto some = [&](auto view, int first) {
        return view.crop({0, first, view.width, std::min<int>(random() % 24, view.height - first)});
    };
    for (int taken = 0, mapped = 0, given = 0; !stream.done();) {
        REQUIRE(stream.rows_wanted() + stream.map_rows_wanted() + stream.rows_ready() > 0);
        REQUIRE(taken <= given + plan.delay_rows());
        taken += stream.push(some(result.view(), taken));
        mapped += stream.push_map(some(map.view(), mapped));
        given += stream.pull(some(result.view(), given));
    }
    CHECK(largest_difference(result, wanted) < 2e-6);

    if (!options.tuning.empty()) return;
    // A place can round the other way, by a thousandth of a layer.
    for (const std::string& isa : instruction_sets()) {
        options.isa = isa;
        CHECK(largest_difference(focused(image, map, options), wanted) < 1e-3);
    }
}

TEST_CASE("A border that wraps both ways leaves no seam") {
    const MapKind kind = GENERATE(MapKind::radius, MapKind::mask);
    const int shrink = kind == MapKind::mask ? 4 : 1;
    Options options{kind == MapKind::mask ? 14.0 : 0.0, 1, Border::wrap};
    options.live = GENERATE(false, true);
    options.threads = 2;
    CAPTURE(shrink, kind, options.live);
    // Unmoved, the subject's outline lies on the image's edges.
    const auto rendered = [&](int shift) {
        const auto at = [&](int position) { return (position + shift) % 128; };
        const Field image(128, 128, [&](int x, int y) { return at(x) < 40 ? 0.9 : at(y) / 300.0; });
        const Field map(128 / shrink, 128 / shrink, [&](int x, int y) {
            const bool subject = at(x * shrink) < 64 && at(y * shrink) < 48;
            return kind == MapKind::mask ? (subject ? 1 : 0) : (subject ? -12 : 8);
        });
        return focused(image, map, describe_map(map, kind), options);
    };
    const Field still = rendered(0);
    const Field wanted(128, 128,
                       [&](int x, int y) { return still((x + 32) % 128, (y + 32) % 128); });
    CHECK(largest_difference(rendered(32), wanted) < 1e-5);
}

TEST_CASE("A flat field stays flat at any size") {
    const int width = GENERATE(1, 2, 65, 129);
    const int height = GENERATE(1, 7, 73);
    const int shrink = GENERATE(1, 40);
    const Field flat(width, height, [](int, int) { return 0.3; });
    const Field map = patchwork((width + shrink - 1) / shrink, (height + shrink - 1) / shrink, 7);
    CHECK(largest_difference(focused(flat, map), flat) < 1e-5);
}

TEST_CASE("The largest radii work on a small image") {
    const Field flat(9, 9, [](int, int) { return 0.3; });
    const Field map(9, 9, [](int x, int y) { return (x + y) % 3 * max_radius - max_radius; });
    CHECK(largest_difference(focused(flat, map, describe_map(map), {}, Kernel::disc(2)), flat) <
          1e-4);
}

TEST_CASE("Non-finite samples count as 0, and are reported once") {
    Field image = Field::noise(200, 90);
    const Field map = patchwork(200, 90, 6);
    image(64, 63) = image(130, 70) = 0;
    const Field wanted = focused(image, map);
    image(64, 63) = NAN;
    image(130, 70) = INFINITY;
    const FocusPlan plan(Kernel::disc(), {200, 90}, describe_map(map), {});
    CHECK(plan.run(image.view(), map.view(), image.view()).non_finite_samples == 2);
    CHECK(largest_difference(image, wanted) == 0);
}

TEST_CASE("Memory follows the width and the radius, not the height") {
    const auto bytes = [](int height, std::size_t most) {
        Options options;
        options.max_bytes = most;
        const FocusMap map{MapKind::radius, 4000, height, Sample::f32, {-16, 32}};
        return FocusPlan(Kernel::disc(), {4000, height, 3, {Sample::u8}}, map, options).bytes();
    };
    const std::size_t needed = bytes(3000, 256 << 20);
    CHECK(bytes(std::numeric_limits<int>::max(), needed) == needed);
    CHECK(bytes(3000, needed - 1) < needed);
    CHECK_THROWS_WITH(bytes(3000, needed / 10), Catch::Contains("bytes of memory"));
}

TEST_CASE("A memory limit that worked in a release still does") {
    // The least that fed1b6f took, for 1920 x 1440 pixels and a map of that size.
    const auto [kind, radius, refocuses, bytes] = GENERATE(
        table<MapKind, double, bool, std::size_t>({{MapKind::mask, 9, false, 3362304},
                                                   {MapKind::mask, 32, true, 5563648},
                                                   {MapKind::mask, 100, false, 6948160},
                                                   {MapKind::mask, 400, false, 17579584},
                                                   {MapKind::radius, 9, false, 10967296},
                                                   {MapKind::radius, 100, true, 102594880}}));
    Options options{kind == MapKind::mask ? radius : 0};
    options.max_radius = refocuses ? radius : 0;
    options.max_bytes = bytes;
    const FocusMap map{kind, 1920, 1440, Sample::u8, {-radius / 2, radius}};
    CHECK(FocusPlan(Kernel::disc(), {1920, 1440, 3, {Sample::u8}}, map, options).bytes() <= bytes);
}

TEST_CASE("Under the tightest memory limit, the pixels on outlines are not unmixed") {
    const Field image(300, 200, [](int x, int) { return x < 130 ? 0.8 : 0.05; });
    const Field map(300, 200, [](int x, int) { return x < 130 ? 0 : 6; });
    Options options;
    options.max_bytes = 1;
    const auto plan = [&] {
        return FocusPlan(Kernel::disc(), {300, 200}, describe_map(map), options);
    };
    try {
        plan();
    } catch (const Error& error) {
        options.max_bytes = error.bytes_needed();
    }
    CHECK_THAT(plan().explain(), Catch::Contains("\"unmixes_outlines\": false"));
    CHECK(largest_difference(focused(image, map, options), image) < 0.005);
}

TEST_CASE("A depth-of-field stream that fails stays failed until it is reset") {
    const Field map = patchwork(20, 10, 2);
    FocusStream stream(FocusPlan(Kernel::disc(), {40, 20}, describe_map(map), {}));
    CHECK_THROWS_WITH(stream.push(map.view()), Catch::Contains("width of 40"));
    CHECK_THROWS_AS(stream.push_map(map.view()), Error);
    stream.reset();
    CHECK(stream.push_map(map.view()) > 0);
}

}  // namespace
}  // namespace phasorblur::testing
