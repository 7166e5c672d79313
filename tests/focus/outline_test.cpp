// Outlines that a map draws softly, or a little wrongly.
#include <catch2/catch.hpp>

#include <algorithm>
#include <cmath>

#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

double from_head(int x, int y) {
    return std::hypot(x - 70.3, y - 60.6) - 30;
}

/// How much of a pixel is the head's, if its edge is spread by a Gaussian and moved outwards.
double head(int x, int y, double sigma, double moved = 0) {
    return std::erfc((from_head(x, y) - moved) / (sigma * M_SQRT2)) / 2;
}

TEST_CASE("A subject leaves no halo, whatever the edge of its map") {
    // Of the true edge, and of the map's.
    const auto [true_sigma, sigma, moved] = GENERATE(table<double, double, double>(
        {{2, 2, 0}, {0.01, 2, 0}, {0.4, 4, 0}, {0.01, 0.01, -1}, {0.4, 0.01, 0}, {0.4, 1, -1}}));
    const auto [subject, wall] = GENERATE(table<double, double>({{0.8, 0.015}, {0.015, 0.6}}));
    const MapKind kind = GENERATE(MapKind::mask, MapKind::disparity);
    CAPTURE(true_sigma, sigma, moved, subject, kind);

    Field image(140, 120);
    Field map(140, 120);
    for (int y = 0; y < 120; ++y) {
        for (int x = 0; x < 140; ++x) {
            image(x, y) = static_cast<float>(wall + (subject - wall) * head(x, y, true_sigma));
            map(x, y) = static_cast<float>(head(x, y, sigma, moved));
        }
    }
    FocusMap about = describe_map(map, kind);
    about.focus = 1;
    const Field result = focused(image, map, about, {20});

    double glow = 0;
    int count = 0;
    for (int y = 0; y < 120; ++y) {
        for (int x = 0; x < 140; ++x) {
            if (std::abs(from_head(x, y) - 11) > 3) continue;
            glow += 255 * (std::pow(result(x, y), 1 / 2.2) - std::pow(wall, 1 / 2.2));
            ++count;
        }
    }
    // In a depth map, the faint tail of a true matte looks like a slope, and is left as one.
    const bool tail_stays = kind == MapKind::disparity && true_sigma > 1;
    CHECK(std::abs(glow / count) < (tail_stays ? 7 : 2));
}

TEST_CASE("A subject whose mask is a little short of white does not glow") {
    const Field image(140, 120, [](int x, int y) { return from_head(x, y) < 0 ? 0.8 : 0.015; });
    const Field mask(140, 120, [](int x, int y) { return from_head(x, y) < 0 ? 0.92 : 0.06; });
    CHECK(largest_difference(focused(image, mask, describe_map(mask, MapKind::mask), {20}), image) <
          1e-4);
}

TEST_CASE("A blurred foreground leaves no sharp line where its map falls short of it") {
    // The post has a bright rim, and its map is soft and two pixels too narrow.
    const Field image(120, 40, [](int x, int) { return x < 58 ? 0.1 : x < 60 ? 0.9 : 0.3; });
    const Field radii(120, 40, [](int x, int) { return -20 * std::erfc((x - 57.5) / 2) / 2; });
    const Field result = focused(image, radii);
    for (int x = 50; x < 70; ++x) CHECK(std::abs(result(x, 20) - result(x - 1, 20)) < 0.06);
}

TEST_CASE("A small map's ramp leaves no sharp line where it passes through the focus") {
    const Field image(240, 40, [](int x, int) { return x < 122 ? 0.8 : 0.05; });
    const double nearest = GENERATE(-4, -7, -12);
    const Field radii(48, 8, [=](int x, int) {
        return 30 + (nearest - 30) * std::erfc((5 * x + 2 - 120) / 5.0) / 2;
    });
    const Field result = focused(image, radii);
    // A disc of radius r turns a step into a slope of at most 2 / (pi r).
    CAPTURE(nearest);
    for (int x = 100; x < 140; ++x)
        CHECK(std::abs(result(x, 20) - result(x - 1, 20)) < 2 * 0.75 * 2 / (M_PI * -nearest));
}

TEST_CASE("An antialiased outline stays smooth under a map with one depth to a pixel") {
    const auto stripes = [](int x, int) { return x % 4 < 2 ? 0.02 : 0.06; };
    const auto over = [](const Field& wall) {
        return Field(140, 120, [&](int x, int y) {
            return wall(x, y) + (0.9 - wall(x, y)) * head(x, y, 0.4);
        });
    };
    const Field wall(140, 120, stripes);
    const Field radii(140, 120, [](int x, int y) { return from_head(x, y) < 0 ? 0 : 12; });
    // Stairs would be off by up to 0.45.
    CHECK(largest_difference(focused(over(wall), radii), over(blurred(wall, {12}))) < 0.05);
}

TEST_CASE("What a foreground hides is filled from the surface just behind it") {
    const auto post = [](int x, int) { return std::abs(x - 40) < 8; };
    const auto hedge = [](int x, int) { return x < 62; };
    const auto flat = [](double light) { return [=](int, int) { return light; }; };
    const Shot shot(130, 40,
                    {{flat(0.1), post, -12},
                     {flat(0.1), hedge, 0},
                     {flat(1), [](int, int) { return true; }, 3}});
    CHECK(largest_difference(focused(shot.sharp, shot.radii), shot.through_lens, {0, 0, 58, 40}) <
          0.02);
}

TEST_CASE("An opaque alpha channel changes nothing") {
    const int colours = GENERATE(1, 3);
    const int cells = GENERATE(140, 35);
    const Field image = Field::noise(140, 140, colours);
    Field opaque(140, 140, colours + 1);
    for (int y = 0; y < 140; ++y) {
        for (int x = 0; x < 140; ++x) {
            for (int c = 0; c <= colours; ++c) opaque(x, y, c) = c < colours ? image(x, y, c) : 1;
        }
    }
    const Field radii(cells, cells, [&](int x, int y) {
        return 6 - 15 * head(x * 140 / cells, y * 140 / cells, 1);
    });
    const Field with =
        focused(opaque, radii, describe_map(radii), {}, Kernel::disc(), Alpha::straight);
    const Field without = focused(image, radii);
    const Field apart(140, 140, [&](int x, int y) { return with(x, y) - without(x, y); });
    CHECK(largest_difference(apart, Field(140, 140)) < 1e-4);
}

}  // namespace
}  // namespace phasorblur::testing
