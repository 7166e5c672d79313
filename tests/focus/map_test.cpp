// What maps mean, their holes and their sizes.
#include <catch2/catch.hpp>

#include <cmath>
#include <cstdint>

#include "phasorblur/error.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

using Catch::Contains;

/// From 2 to 8 metres.
double distance_at(int x, int y) {
    return x < 30 ? 2 : x < 60 ? 4 : 5 + 3 * y / 59.0;
}

TEST_CASE("Disparity, depth and a lens give the radii that optics predicts") {
    const Field image = Field::noise(90, 60);
    const auto wanted = [&](double gain) {
        return focused(image, Field(90, 60, [&](int x, int y) {
                           return gain * (0.25 - 1 / distance_at(x, y));
                       }));
    };
    const bool is_depth = GENERATE(false, true);
    const Field map(90, 60, [&](int x, int y) {
        return is_depth ? 10 * distance_at(x, y) : 10 / distance_at(x, y);
    });
    FocusMap about = describe_map(map, is_depth ? MapKind::depth : MapKind::disparity);
    about.focus = is_depth ? 40 : 2.5;
    CHECK(largest_difference(focused(image, map, about, {6}), wanted(6 / 0.25)) < 1e-3);

    // 200 mm at f/2, focused at 4 m, makes a point at infinity 200² / (2 · 3800) mm across.
    about.lens = Lens{200, 2, 24, 0.1};
    const double at_infinity = 200.0 * 200 / (2 * 3800) / 2 * 90 / 24;
    CHECK(largest_difference(focused(image, map, about), wanted(at_infinity / 0.25)) < 1e-3);

    about.lens->model = LensModel::renderer;
    CHECK(largest_difference(focused(image, map, about), wanted(at_infinity * 0.95 / 0.25)) < 1e-3);
}

TEST_CASE("Integer maps count as stored") {
    const Field image = Field::noise(70, 20);
    const Field values(70, 20, [](int x, int y) { return 1 + x / 10 + y / 10; });
    const MapKind kind = GENERATE(MapKind::radius, MapKind::depth);
    const Options options{kind == MapKind::depth ? 5.0 : 0.0};
    FocusMap about = describe_map(values, kind);
    about.focus = 3;
    const Field wanted = focused(image, values, about, options);

    const auto check = [&](auto codes, Sample sample) {
        codes.assign(values.samples.begin(), values.samples.end());
        const auto map = ConstView::planar(codes.data(), 70, 20, sample);
        FocusMap integers{kind, 70, 20, sample, {}, 3};
        integers.include(map);
        CHECK(integers.range.least == 1);
        CHECK(integers.range.greatest == 8);
        Field result(70, 20);
        FocusPlan(Kernel::disc(), {70, 20}, integers, options)
            .run(image.view(), map, result.view());
        CHECK(largest_difference(result, wanted) < 1e-3);
    };
    check(std::vector<std::uint8_t>(), Sample::u8);
    check(std::vector<std::uint16_t>(), Sample::u16);
}

TEST_CASE("A soft mask mixes the sharp pixel with the blur") {
    const Field image = Field::noise(80, 40);
    const Field mask(80, 40, [](int, int) { return 0.25; });
    const Field blur = blurred(image, exactly(10));
    const Field wanted(80, 40,
                       [&](int x, int y) { return 0.25 * image(x, y) + 0.75 * blur(x, y); });
    CHECK(largest_difference(focused(image, mask, describe_map(mask, MapKind::mask), exactly(10)),
                             wanted) < 1e-5);
}

TEST_CASE("Holes are filled from the farther side") {
    const MapKind kind = GENERATE(MapKind::radius, MapKind::disparity, MapKind::depth);
    const bool near_is_left = GENERATE(false, true);
    const float hole = GENERATE(NAN, INFINITY, -INFINITY, 0);
    if (hole == 0 && kind != MapKind::depth) return;

    const Field whole(100, 30, [&](int x, int) {
        const bool is_near = near_is_left ? x < 45 : x >= 55;
        return is_near == (kind == MapKind::disparity) ? 7 : 1;
    });
    Field holed = whole;
    for (int y = 0; y < 30; ++y) std::fill_n(&holed(45, y), 10, hole);
    holed(near_is_left ? 0 : 99, 20) = hole;  // with only near values around it

    const Field image = Field::noise(100, 30);
    FocusMap about = describe_map(holed, kind);
    about.focus = 1;
    CHECK(about.range.least == 1);
    CHECK(about.range.greatest == 7);
    const Options options{kind == MapKind::radius ? 0.0 : 6.0};
    CHECK(largest_difference(focused(image, holed, about, options),
                             focused(image, whole, about, options)) == 0);
}

TEST_CASE("A small map is upsampled to follow the picture's outlines") {
    const int cells = GENERATE(25, 37, 100);
    const auto subject = [](double x, double y) { return std::hypot(x - 99, y - 102) < 61; };
    const Field image(
        200, 200, [&](int x, int y) { return subject(x, y) ? 0.7 + 0.1 * ((x + y) % 2) : 0.05; });
    const Field mask(cells, cells, [&](int x, int y) {
        return subject((x + 0.5) * 200 / cells - 0.5, (y + 0.5) * 200 / cells - 0.5);
    });
    // A subject pixel taken for background would lose its texture and leak; the blocks of a plain
    // enlargement give 25 dB at best.
    CHECK(psnr(focused(image, mask, describe_map(mask, MapKind::mask), {12}), image) > 40);
}

TEST_CASE("A map of any size and proportions is stretched over the image") {
    const auto [width, height] = GENERATE(
        table<int, int>({{64, 64}, {30, 400}, {700, 20}, {121, 91}, {120, 89}, {1000, 750}}));
    CAPTURE(width, height);
    const Field image = Field::noise(120, 90);
    const Field mask(width, height, [width = width, height = height](int x, int y) {
        return x < width / 2 && y < height / 2;
    });
    const Field result = focused(image, mask, describe_map(mask, MapKind::mask), {4});
    const Field blur = blurred(image, {4});
    CHECK(largest_difference(result, image, {0, 0, 48, 33}) < 1e-5);
    CHECK(largest_difference(result, blur, {78, 0, 42, 90}) < 1e-5);
    CHECK(largest_difference(result, blur, {0, 63, 120, 27}) < 1e-5);
}

TEST_CASE("An inverted map is reflected within its scale") {
    const MapKind kind = GENERATE(MapKind::disparity, MapKind::depth, MapKind::mask);
    const MapRange scale = GENERATE(MapRange{}, MapRange{2, 10});
    const MapRange ends = scale.empty() ? MapRange{0, 1} : scale;
    const auto value = [&](double share) {
        return ends.least + share * (ends.greatest - ends.least);
    };
    const Field image = Field::noise(90, 40);
    const Field plain(90, 40, [&](int x, int) { return value(x < 40 ? 0.75 : 0.125); });
    const Field turned(90, 40, [&](int x, int) { return value(x < 40 ? 0.25 : 0.875); });
    const auto render = [&](const Field& map, bool inverted) {
        FocusMap about{kind, 90, 40, Sample::f32, {}, map(0, 0), {}, scale, inverted};
        about.include(map.view());
        return focused(image, map, about, {7});
    };
    CHECK(largest_difference(render(turned, true), render(plain, false)) < 1e-4);
    CHECK(largest_difference(render(turned, false), render(plain, false)) > 0.01);
}

TEST_CASE("A small map keeps a slope straight") {
    const Field image(120, 200, [](int x, int) { return 0.5 + 0.02 * std::cos(x * M_PI / 8); });
    const Field whole(120, 200, [](int, int y) { return 0.04 * (y + 0.5); });
    const Field small(15, 25, [](int, int y) { return 0.32 * (y + 0.5); });
    // Within the probes' reach of the map's top and bottom, the slope looks like an edge.
    CHECK(largest_difference(focused(image, small), focused(image, whole), {0, 32, 120, 136}) <
          2e-4);
}

TEST_CASE("Maps that cannot work are refused, with the cause") {
    const auto plan = [](const FocusMap& map, double radius = 0, int height = 60) {
        return FocusPlan(Kernel::disc(), {80, height}, map, {radius});
    };
    constexpr Sample f32 = Sample::f32;
    CHECK_THROWS_WITH(plan({MapKind::mask, 0, 0}), Contains("width is 0"));
    CHECK_THROWS_WITH(plan({MapKind::mask, 80, 60}, 4, unknown_height), Contains("height"));
    CHECK_THROWS_WITH(plan({MapKind::mask, 80, 60}, NAN), Contains("radius"));
    CHECK_THROWS_WITH(plan({MapKind::radius, 80, 60}), Contains("range is empty"));
    CHECK_THROWS_WITH(plan({MapKind::radius, 80, 60, f32, {0, 5000}}), Contains("4096"));
    CHECK_THROWS_WITH(plan({MapKind::radius, 80, 60, f32, {0, 5}}, 3), Contains("must be 0"));
    CHECK_THROWS_WITH(plan({MapKind::depth, 80, 60, f32, {0, 5}, 1}, 3), Contains("least depth"));
    CHECK_THROWS_WITH(plan({MapKind::depth, 80, 60, f32, {1, 5}, 0}, 3), Contains("focus"));
    CHECK_THROWS_WITH(plan({MapKind::depth, 80, 60, f32, {1, 5}, 0.04, Lens{50, 2}}),
                      Contains("focal length"));
    CHECK_THROWS_WITH(plan({MapKind::depth, 80, 60, f32, {1, 5}, 2, Lens{50, 0}}),
                      Contains("f-number"));
    CHECK_THROWS_WITH(plan({MapKind::mask, 80, 60, f32, {}, 0, Lens{50, 2}}), Contains("lens"));
}

}  // namespace
}  // namespace phasorblur::testing
