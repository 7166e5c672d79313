// Depth of field looks like a lens: one case for each way in which it could fail to.
#include <catch2/catch.hpp>

#include <cmath>

#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

/// As docs/focus.md states it.
constexpr double coverage_tolerance = 0.07;

bool everywhere(int /*x*/, int /*y*/) {
    return true;
}
Field::Paint grey(double light) {
    return [=](int, int) { return light; };
}
double hills(int x, int y) {
    return 0.4 + 0.2 * std::sin(0.11 * x + 2 * std::sin(0.07 * y)) +
           0.1 * std::sin(0.5 * y + 0.3 * x);
}
double chequers(int x, int y) {
    return (x / 7 + y / 7) % 2 == 0 ? 0.05 : 0.9;
}
/// A ball on a pole.
std::function<bool(int, int)> lollipop(int centre) {
    return [=](int x, int y) {
        return std::hypot(x - centre, y - 55) < 26 || std::abs(x - centre) < 2;
    };
}

TEST_CASE("Scenes match a thin lens") {
    const auto score = [](const std::vector<CutOut>& scene) {
        const Shot shot(170, 120, scene);
        return psnr(focused(shot.sharp, shot.radii), shot.through_lens);
    };
    CHECK(score({{chequers, lollipop(80), 0}, {hills, everywhere, 11}}) > 40);
    CHECK(score({{chequers, lollipop(80), -9}, {hills, everywhere, 0}}) > 35);
    CHECK(score({{chequers, lollipop(120), -7},
                 {chequers, lollipop(45), 0},
                 {hills, everywhere, 12, -0.09}}) > 35);
    CHECK(score({{chequers, lollipop(80), 4}, {hills, everywhere, 12}}) > 35);
    CHECK(score({{chequers, lollipop(80), -12}, {hills, everywhere, -4}}) > 35);
}

TEST_CASE("Masks match a thin lens, whether they are exact or as a segmenter gives them") {
    const double radius = GENERATE(6, 16, 40);
    const auto subject = [](int x, int y) { return std::hypot(x - 80, y - 55) < 30; };
    const Shot shot(170, 120, {{chequers, subject, 0}, {hills, everywhere, radius}});
    const auto score = [&](const Field& mask) {
        return psnr(focused(shot.sharp, mask, describe_map(mask, MapKind::mask), {radius}),
                    shot.through_lens);
    };
    CAPTURE(radius);
    CHECK(score(Field(170, 120, subject)) > 40);
    // A fifth of the size, soft, a pixel off, and neither black nor white.
    CHECK(score(Field(34, 24, [](int x, int y) {
              return 0.03 + 0.93 / (1 + std::exp((std::hypot(5 * x - 79, 5 * y - 53) - 30) / 1.5));
          })) > 30);
}

TEST_CASE("An aperture is drawn as given behind the focus, and rotated by 180 degrees in front") {
    const Field lamp(101, 101, [](int x, int y) { return x == 50 && y == 50 ? 1 : 0; });
    for (const double radius : {16, -16}) {
        const Field radii(101, 101, grey(radius));
        const Field seen = focused(lamp, radii, describe_map(radii), {}, Kernel::aperture({3}));
        const Field wanted = blurred(lamp, {16}, Kernel::aperture({3, radius > 0 ? 0.0 : 180.0}));
        CHECK(largest_difference(seen, wanted) < 0.03 * wanted(50, 50));
    }
}

TEST_CASE("A sharp subject and the blur behind it do not bleed into each other") {
    const auto subject = lollipop(80);
    const double radius = GENERATE(5, 30);
    const bool by_mask = GENERATE(false, true);
    const auto render = [&](const Field& image) {
        const Field map(170, 120, [&](int x, int y) {
            return by_mask ? subject(x, y) : subject(x, y) ? 0 : radius;
        });
        return focused(image, map, describe_map(map, by_mask ? MapKind::mask : MapKind::radius),
                       {by_mask ? radius : 0});
    };
    SECTION("the subject does not leak") {
        const Field image(170, 120,
                          [&](int x, int y) { return subject(x, y) ? chequers(x, y) : 0.01; });
        CHECK(largest_difference(render(image), image) < 1e-3);
    }
    SECTION("the background does not spill") {
        const Field image(170, 120, [&](int x, int y) {
            return subject(x, y) ? hills(x, y) : 100 * chequers(x, y);
        });
        const Field result = render(image);
        const Field spill(
            170, 120, [&](int x, int y) { return subject(x, y) ? result(x, y) - image(x, y) : 0; });
        CHECK(largest_difference(spill, Field(170, 120)) < 1e-6);
    }
}

TEST_CASE("A blurred foreground is translucent on both sides of its outline") {
    const double behind = GENERATE(-3, 0, 8);
    const auto left = [](int x, int) { return x < 50; };
    // On level 0, between two levels, and on level 1.
    const double radius = GENERATE(14, 16, 24);
    CAPTURE(behind, radius);
    const Shot shot(100, 8, {{grey(1), left, -radius}, {grey(0), everywhere, behind}});
    const Field result = focused(shot.sharp, shot.radii);
    CHECK(largest_difference(result, shot.through_lens) < coverage_tolerance);
    const auto error = [&](int x) { return result(x, 4) - shot.through_lens(x, 4); };
    for (int x = 1; x < 100; ++x) CHECK(std::abs(error(x) - error(x - 1)) < coverage_tolerance);
}

TEST_CASE("A receding floor shows no bands") {
    const Field radii(96, 400, [](int, int y) { return 14 - 0.055 * y; });
    const Field flat(96, 400, grey(0.5));
    CHECK(largest_difference(focused(flat, radii), flat) < 1e-5);

    // The contrast of stripes tells the radius, which must follow the map between layers too.
    const Field stripes(96, 400, [](int x, int) { return 0.5 + 0.5 * std::cos(x * M_PI / 16); });
    const Field result = focused(stripes, radii);
    for (int y = 16; y < 384; y += 3) {
        const Field row(96, 1, [&](int x, int) { return stripes(x, 0); });
        CHECK(result(32, y) == Approx(blurred(row, {std::abs(radii(0, y))})(32, 0)).margin(0.004));
    }
}

TEST_CASE("Lights become the kernel at every depth") {
    const double radius = GENERATE(-13.3, -4.4, 6.1, 17.7);
    const int variant = GENERATE(0, 1, 2);
    const Kernel kernel = variant == 1 ? Kernel::named("article", 3) : Kernel::disc();
    Options options;
    options.aspect = variant == 1 ? 1.5 : 1;
    options.highlights = variant == 2 ? 20 : 0;

    const Field image(90, 70, [](int x, int y) { return x == 45 && y == 35 ? 1 : 0; });
    const Field radii(90, 70, grey(radius));
    FocusMap about = describe_map(radii);
    about.range = {-20, 20};  // so that the light falls between layers
    const Field result = focused(image, radii, about, options, kernel);
    options.radius = std::abs(radius);
    const Field wanted = blurred(image, options, kernel);

    // Only the rim is softer: by a step between layers, and half of the kernel's own edge.
    const Field away_from_rim(90, 70, [&](int x, int y) {
        const double distance = std::hypot((x - 45) / options.aspect, y - 35);
        return std::abs(distance - options.radius) > 0.23 * options.radius + 1 ? result(x, y)
                                                                               : wanted(x, y);
    });
    // Brightness goes as 1 / radius², which a mix of two layers overshoots by up to 3.5%.
    const double unevenness = 0.035 + 2 * kernel.definition().ripple.value();
    CHECK(largest_difference(away_from_rim, wanted) < unevenness * wanted(45, 35));
    CHECK(largest_difference(result, wanted) < wanted(45, 35) / 3);
}

TEST_CASE("A light beside a subject is an even disc, cut off by the outline") {
    const Field image(120, 80, [](int x, int y) { return x == 66 && y == 40 ? 500 : 0.1; });
    const Field radii(120, 80, [](int x, int) { return x < 60 ? 0 : 16; });
    const Field wanted = blurred(image, exactly(16));
    CHECK(largest_difference(focused(image, radii, exactly(0)), wanted, {60, 0, 60, 80}) <
          coverage_tolerance * (wanted(66, 40) - 0.1));
}

TEST_CASE("Colour under zero alpha stays hidden, and alpha is blurred by depth") {
    const auto sprite = lollipop(60);
    Field image(120, 110, 4);
    for (int y = 0; y < 110; ++y) {
        for (int x = 0; x < 120; ++x) {
            image(x, y, sprite(x, y) ? 1 : 0) = 0.8F;
            image(x, y, 3) = sprite(x, y) ? 1 : 0;
        }
    }
    const Shot shot(120, 110, {{grey(1), sprite, -8}, {grey(0), everywhere, 0}});
    const Field result =
        focused(image, shot.radii, describe_map(shot.radii), {}, Kernel::disc(), Alpha::straight);
    const Field alpha(120, 110, [&](int x, int y) { return result(x, y, 3); });
    const Field drift(120, 110, [&](int x, int y) {
        return alpha(x, y) < 0.02 ? 0 : std::abs(result(x, y, 0)) + std::abs(result(x, y, 1) - 0.8);
    });
    CHECK(largest_difference(alpha, shot.through_lens) < 0.06);
    CHECK(largest_difference(drift, Field(120, 110)) < 1e-4);
}

TEST_CASE("An exact plan for a constant map is a uniform blur") {
    Options options = exactly(0);
    options.border =
        GENERATE(Border::clamp, Border::mirror, Border::zero, Border::wrap_x, Border::wrap);
    const double radius = GENERATE(0, -2.5, 9.3, 41);
    const Field image = Field::noise(150, 140, 3);
    const Field result = focused(image, Field(150, 140, grey(radius)), options);
    options.radius = std::abs(radius);
    CHECK(largest_difference(result, blurred(image, options)) < 1e-5);
}

TEST_CASE("Every border holds on the coarser levels too") {
    Options options;
    options.border =
        GENERATE(Border::clamp, Border::mirror, Border::zero, Border::wrap_x, Border::wrap);
    const double radius = GENERATE(-21, 45, 100);
    const Field image(151, 139, [](int x, int y) { return hills(x, y) + x / 300.0; });
    const Field result = focused(image, Field(151, 139, grey(radius)), options);
    options.radius = std::abs(radius);
    CAPTURE(options.border, radius);
    CHECK(largest_difference(result, blurred(image, options)) < 0.015);
}

}  // namespace
}  // namespace phasorblur::testing
