// The tolerance that docs/focus.md states, and that the picture is a smooth function of its inputs.
#include <catch2/catch.hpp>

#include <cmath>

#include "reference.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

struct Moments {
    double light = 0;
    double x = 0;
    double y = 0;
    double variance = 0;  ///< In one direction.
};

Moments moments_of(const Field& disc, Point centre) {
    Moments sums;
    for (int y = 0; y < disc.height; ++y) {
        for (int x = 0; x < disc.width; ++x) {
            const double across = x - centre.x;
            const double down = y - centre.y;
            sums.light += disc(x, y);
            sums.x += disc(x, y) * across;
            sums.y += disc(x, y) * down;
            sums.variance += disc(x, y) * (across * across + down * down) / 2;
        }
    }
    return sums;
}

TEST_CASE(
    "A highlight keeps its light and its position, and its rim softens by no more than is stated") {
    struct Case {
        Kernel kernel;
        bool exact;
        int width;
        double softening;
    };
    const std::array<Case, 4> cases = {{{Kernel::disc(), false, 260, 1.0 / 12},
                                        {Kernel::disc(), false, 3000, 1.0 / 8},
                                        {Kernel::aperture({6}), false, 260, 1.0 / 18},
                                        {Kernel::disc(), true, 260, 1.0 / 52}}};
    test::Random random(3);
    for (const int trial : test::some_of(32)) {
        const Case& own = cases[trial % cases.size()];
        Options options{std::exp(random.real(std::log(3), std::log(own.width > 260 ? 60 : 90)))};
        const int height = own.width > 260 ? 190 : 260;
        const Point at{random.integer(126, 133), height / 2 + random.integer(-4, 3)};
        CAPTURE(trial, options.radius);
        Field lamp(own.width, height);
        lamp(at.x, at.y) = 1;

        const Field black(1, 1);
        options.exact = own.exact;
        const Field disc =
            focused(lamp, black, describe_map(black, MapKind::mask), options, own.kernel);
        options.exact = true;
        const Moments wanted = moments_of(blurred(lamp, options, own.kernel), at);
        const Moments got = moments_of(disc, at);
        CHECK(got.light == Approx(1).margin(1e-3));
        CHECK(std::hypot(got.x, got.y) < 0.01);
        // The kernel's own ripple, which lies beyond its rim, counts for a little either way.
        const double ripple = 0.005 * wanted.variance;
        CHECK(got.variance - wanted.variance <
              std::pow(own.softening * options.radius, 2) + ripple);
        CHECK(got.variance - wanted.variance > -ripple);
    }
}

/// Lamps and texture, with a subject whose map is soft, small and a little off.
struct Snapshot {
    static double subject(double x, double y) { return 24 - std::hypot(x - 45, y - 50); }

    explicit Snapshot(MapKind kind)
        : image(110, 100,
                [](int x, int y) {
                    const double wall =
                        x % 17 == 3 && y % 13 == 5 ? 1 : 0.3 + 0.2 * std::sin(x + y / 3.0);
                    return subject(x, y) > 0 ? 0.05 + 0.04 * std::sin(0.9 * y) : wall;
                }),
          map(37, 33,
              [=](int x, int y) {
                  const double near = 1 / (1 + std::exp(-subject(3 * x + 2, 3 * y + 2) / 2));
                  return kind == MapKind::mask ? near : 0.6 * near + (1 - near) * y / 32.0;
              }),
          about(describe_map(map, kind)) {
        about.focus = 0.6;
    }

    [[nodiscard]] Field at(double radius) const { return focused(image, map, about, {radius}); }

    Field image;
    Field map;
    FocusMap about;
};

TEST_CASE("A new plan does not pop as a layer, a level or a level of the fill comes in") {
    const Snapshot snapshot(GENERATE(MapKind::mask, MapKind::disparity));
    std::vector<double> radii;
    for (int layer = 1; layer < 24; ++layer) radii.push_back(5 * std::expm1((layer + 1e-3) / 8));
    for (int cell = 2; cell < 64; cell *= 2)
        radii.insert(radii.end(), {2 * cell / (1.2 / 1.1), 2.5 * cell / (1.2 / 1.1)});
    for (const double radius : radii) {
        CAPTURE(snapshot.about.kind, radius);
        CHECK(largest_difference(snapshot.at(radius * 0.9999), snapshot.at(radius * 1.0001)) <
              2e-3);
    }
}

TEST_CASE("A small change to the pixels, the map or the focus makes a small one in the picture") {
    Snapshot snapshot(GENERATE(MapKind::mask, MapKind::disparity));
    const Field before = snapshot.at(18);
    const float nudge = GENERATE(1e-3F, 3e-5F);
    const auto shake = [&](Field& field) {
        const Field noise = Field::noise(field.width, field.height);
        for (std::size_t i = 0; i < field.samples.size(); ++i)
            field.samples[i] += nudge * (2 * noise.samples[i] - 1);
    };
    double gain = 60;  // A map's value moves an edge, so it has much leverage.
    SECTION("the pixels") {
        shake(snapshot.image);
        gain = 6;
    }
    SECTION("the map") {
        shake(snapshot.map);
    }
    SECTION("the focus") {
        snapshot.about.focus += nudge;
    }
    CHECK(largest_difference(snapshot.at(18), before) < gain * nudge);
}

TEST_CASE("Specks in a map do not show") {
    const MapKind kind = GENERATE(MapKind::mask, MapKind::disparity);
    const Field image = Field::noise(120, 90);
    const Field clean(40, 30, [](int x, int) { return x < 20; });
    Field specked = clean;
    specked(7, 9) = specked(12, 22) = 0;
    specked(30, 4) = specked(27, 17) = 1;
    FocusMap about = describe_map(clean, kind);
    about.focus = 1;
    CHECK(largest_difference(focused(image, specked, about, {9}),
                             focused(image, clean, about, {9})) == 0);
}

TEST_CASE("Nothing comes out brighter than its source") {
    test::Random random(5);
    for (const int trial : test::some_of(12)) {
        const Field image(70, 60, [&](int x, int y) {
            return (x / 9 + y / 14) % 2 == 0 ? 1 : random.real(0, 0.3);
        });
        const int cell = random.integer(1, 5);
        const Field map(70 / cell, 60 / cell, [&](int x, int y) {
            return std::clamp(0.5 + 2 * std::sin(0.17 * cell * x) * std::sin(0.11 * cell * y), 0.0,
                              1.0);
        });
        FocusMap about = describe_map(map, trial % 2 == 0 ? MapKind::mask : MapKind::disparity);
        about.focus = random.real(0, 1);
        Options options{random.real(1, 25)};
        options.highlights = 20;
        const Field result = focused(image, map, about, options, Kernel::aperture());
        CAPTURE(trial, options.radius);
        CHECK(*std::max_element(result.samples.begin(), result.samples.end()) < 1.001);
        CHECK(*std::min_element(result.samples.begin(), result.samples.end()) >= 0);
    }
}

}  // namespace
}  // namespace phasorblur::testing
