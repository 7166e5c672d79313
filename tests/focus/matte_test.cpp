// A matte that comes with a depth map, and the sharp zone.
#include <catch2/catch.hpp>

#include <cmath>
#include <cstdint>

#include "phasorblur/error.hpp"
#include "thin_lens.hpp"

namespace phasorblur::testing {
namespace {

using Catch::Contains;

/// Where a lamp's disc is at half its height, by its area.
double radius_of_disc(const Field& picture, Rect part) {
    float peak = 0;
    int count = 0;
    for (const bool counting : {false, true}) {
        for (int y = part.y; y < part.y + part.height; ++y) {
            for (int x = part.x; x < part.x + part.width; ++x) {
                peak = std::max(peak, picture(x, y));
                count += counting && picture(x, y) > peak / 2 ? 1 : 0;
            }
        }
    }
    return std::sqrt(count / M_PI);
}

/// A sloping subject on the left, before a wall that recedes upwards. The depth map is small and
/// soft, and its outline lies six pixels outside the matte's.
struct PhonePortrait {
    PhonePortrait() {
        about.matte = Matte{matte.width, matte.height};
        MapSurvey survey(about, {200, 160});
        survey.add_matte(matte.view());
        survey.add(disparity.view());
        about = survey.map();
    }

    [[nodiscard]] Field render(const Field& image) const {
        Field result = image;
        FocusPlan(Kernel::disc(), {200, 160}, about, {16})
            .run(image.view(), disparity.view(), matte.view(), result.view());
        return result;
    }

    Field matte{200, 160, [](int x, int) { return x < 80; }};
    Field disparity{50, 40, [](int x, int y) {
                        const double subject = std::clamp((88 - 4 * x) / 8.0, 0.0, 1.0);
                        return subject * (70 + y / 2.0) + (1 - subject) * y;
                    }};
    FocusMap about{MapKind::disparity, 50, 40};
};

TEST_CASE("A matte keeps its subject sharp, and the rest is blurred by its depth") {
    const PhonePortrait phone;
    CHECK(phone.about.focus == 80);

    const Field noise = Field::noise(200, 160);
    const Field result = phone.render(noise);
    CHECK(largest_difference(result, noise, {0, 0, 80, 160}) == 0);
    // No sharp rim is left where the depth map has the subject and the matte does not.
    const Field grey(200, 160, [](int, int) { return 0.5; });
    CHECK(largest_difference(result, grey, {83, 8, 10, 144}) < 0.12);

    const Field lamps(200, 160, [](int x, int y) { return x == 150 && (y == 30 || y == 130); });
    CHECK(radius_of_disc(phone.render(lamps), {100, 0, 100, 80}) == Approx(14.6).margin(0.5));
    CHECK(radius_of_disc(phone.render(lamps), {100, 80, 100, 80}) == Approx(9.6).margin(0.5));
}

TEST_CASE("A matte streams beside the map, and refocuses with it") {
    const PhonePortrait phone;
    const Field image = Field::noise(200, 160);
    Options options;
    options.max_radius = 16;
    const FocusPlan plan(Kernel::disc(), {200, 160}, phone.about, options);
    FocusStream stream(plan);
    stream.refocus(phone.about, 16);
    Field result = image;
    for (int taken = 0, mapped = 0, matted = 0, given = 0; !stream.done();) {
        REQUIRE(stream.rows_wanted() + stream.map_rows_wanted() + stream.matte_rows_wanted() +
                    stream.rows_ready() >
                0);
        REQUIRE(std::max({taken, 4 * mapped, matted}) <= given + plan.delay_rows());
        matted += stream.push_matte(phone.matte.view().rows_from(matted));
        taken += stream.push(result.view().rows_from(taken));
        mapped += stream.push_map(phone.disparity.view().rows_from(mapped));
        given += stream.pull(result.view().rows_from(given));
    }
    CHECK(largest_difference(result, phone.render(image)) < 1e-5);

    FocusMap without = phone.about;
    without.matte.reset();
    CHECK_THROWS_WITH(stream.refocus(without, 1), Contains("new plan"));
    CHECK_THROWS_WITH(stream.run(image.view(), phone.disparity.view(), result.view()),
                      Contains("the matte"));
    CHECK_THROWS_WITH(FocusStream(FocusPlan(Kernel::disc(), {200, 160}, without, {4}))
                          .push_matte(phone.matte.view()),
                      Contains("no matte"));
    without = phone.about;
    without.kind = MapKind::mask;
    CHECK_THROWS_WITH(FocusPlan(Kernel::disc(), {200, 160}, without, {4}),
                      Contains("not with a mask"));
}

TEST_CASE("A survey finds the subject in a matte of zeros and ones, or one that is inverted") {
    const Field depths(30, 20, [](int x, int) { return x < 8 ? 2 : 9; });
    const bool inverted = GENERATE(false, true);
    std::vector<std::uint8_t> labels(std::size_t{15} * 10);
    for (std::size_t i = 0; i < labels.size(); ++i) labels[i] = (i % 15 < 4) != inverted ? 1 : 0;
    FocusMap about{MapKind::depth, 30, 20};
    about.matte = Matte{15, 10, Sample::u8, {}, inverted};
    MapSurvey survey(about, {60, 40});
    survey.add(depths.view());
    survey.add_matte(ConstView::planar(labels.data(), 15, 10, Sample::u8));
    CHECK(survey.map().focus == 2);
    CHECK(survey.map().matte->scale.greatest == 1);
}

TEST_CASE("A sharp zone is subtracted from every radius, on both sides of the focus") {
    const Field image = Field::noise(300, 40);
    const auto steps = [](std::array<double, 5> radii) {
        return Field(300, 40, [=](int x, int) { return radii[x / 60]; });
    };
    const Field map = steps({-10, -2, 3, 7.5, 12});
    FocusMap about = describe_map(map);
    about.sharp_zone = 0.25;
    const Field result = focused(image, map, about);
    const Field wanted = focused(image, steps({-28.0 / 3, 0, 0, 6, 12}));
    for (int step = 0; step < 5; ++step)
        CHECK(largest_difference(result, wanted, {60 * step + 25, 0, 10, 40}) < 1e-4);

    for (const double zone : {-0.1, 1.0, static_cast<double>(NAN)}) {
        about.sharp_zone = zone;
        CHECK_THROWS_WITH(focused(image, map, about), Contains("sharp zone"));
    }
}

}  // namespace
}  // namespace phasorblur::testing
