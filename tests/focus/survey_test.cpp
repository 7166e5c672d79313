// What a look at the whole map finds.
#include <catch2/catch.hpp>

#include <cmath>
#include <cstdint>
#include <random>

#include "phasorblur/error.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

FocusMap surveyed(const Field& map, MapKind kind, std::optional<Point> focus_at = {}) {
    MapSurvey survey({kind, map.width, map.height}, {2 * map.width, 2 * map.height}, focus_at);
    for (int y = 0; y < map.height; ++y)
        survey.add(ConstView::planar(&map.samples[y * map.width], map.width, 1, Sample::f32));
    return survey.map();
}

TEST_CASE("Specks do not set the range, though a small object or a wire does") {
    const MapKind kind = GENERATE(MapKind::disparity, MapKind::depth);
    Field map(320, 240, [](int x, int) { return x < 100 ? 2 : 6; });
    const auto paint = [&](Rect part, float value) {
        for (int y = 0; y < part.height; ++y)
            std::fill_n(&map(part.x, part.y + y), part.width, value);
    };
    std::mt19937 random(5);
    for (int i = 0; i < 60; ++i) {
        const Rect speck{static_cast<int>(random() % 317), static_cast<int>(random() % 237),
                         1 + i % 3, 1 + i % 2};
        paint(speck, i % 4 == 0 ? 60 : 0.2F);
    }
    CHECK(surveyed(map, kind).range.least == 2);
    CHECK(surveyed(map, kind).range.greatest == 6);

    paint({200, 100, 6, 6}, 1);
    CHECK(surveyed(map, kind).range.least == 1);
    paint({150, 30, 1, 40}, 0.875);
    CHECK(surveyed(map, kind).range.least == 0.875);
}

TEST_CASE("The focus is the value under a pixel of the image, or the farther beside a hole") {
    Field map(100, 80, [](int x, int) { return x < 40 ? 2 : x > 44 ? 6 : NAN; });
    CHECK(surveyed(map, MapKind::depth, Point{79, 9}).focus == 2);
    CHECK(surveyed(map, MapKind::depth, Point{84, 9}).focus == 6);
    CHECK(surveyed(map, MapKind::disparity, Point{84, 9}).focus == 2);
    CHECK_THROWS_WITH(surveyed(map, MapKind::depth, Point{200, 9}), Catch::Contains("200 x 160"));

    map = Field(100, 80, [](int x, int) { return x < 10 ? 2 : NAN; });
    CHECK_THROWS_WITH(surveyed(map, MapKind::depth, Point{150, 9}), Catch::Contains("only holes"));
}

TEST_CASE("A mask's white is 1 if it has only zeros and ones, and a dim one gets a warning") {
    const auto [top, white, doubted] = GENERATE(table<int, int, bool>(
        {{1, 1, false}, {15, 255, true}, {100, 255, true}, {250, 255, false}, {0, 255, false}}));
    const std::vector<std::uint8_t> codes = {0, static_cast<std::uint8_t>(top)};
    MapSurvey survey({MapKind::mask, 2, 1, Sample::u8}, {40, 20});
    CHECK_THROWS_WITH(survey.map(), Catch::Contains("all of the map's rows"));
    survey.add(ConstView::planar(codes.data(), 2, 1, Sample::u8));
    const MapRange scale = survey.map().scale;
    CHECK((scale.empty() ? 255 : scale.greatest) == white);
    CHECK(survey.doubts(8).mask_off_scale == doubted);
}

TEST_CASE("Only solid regions are labels, so an empty room's noise is not") {
    std::mt19937 random(1);
    FocusMap followed{MapKind::mask, 160, 90, Sample::u8};
    followed.inverted = GENERATE(false, true);
    const FocusMap described = followed;
    const auto takes_labels = [&](const auto& value) {
        std::vector<std::uint8_t> codes(std::size_t{160} * 90);
        for (int i = 0; i < 160 * 90; ++i) codes[i] = value(i % 160, i / 160);
        MapSurvey survey(described, {640, 360});
        survey.add(ConstView::planar(codes.data(), 160, 90, Sample::u8));
        followed.follow(survey.map());
        return !followed.scale.empty();
    };
    for (const unsigned percent : {0, 5, 50, 95, 100})
        CHECK(!takes_labels([&](int, int) { return random() % 100 < percent; }));
    CHECK(takes_labels([](int x, int y) { return std::hypot(x - 80, y - 40) < 6; }));
    // The subject may then fill the frame, or leave it.
    CHECK(takes_labels([](int, int) { return 1; }));
    CHECK(takes_labels([](int, int) { return 0; }));
    CHECK(!takes_labels([](int x, int) { return x; }));
}

}  // namespace
}  // namespace phasorblur::testing
