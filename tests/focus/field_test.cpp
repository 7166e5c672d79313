// Kernels that change across the frame: grids of point spread functions, cat's eyes and fringes.
#include <catch2/catch.hpp>

#include <cmath>
#include <cstdint>
#include <functional>

#include "phasorblur/settings.hpp"
#include "reference.hpp"

namespace phasorblur::field_test {
namespace {

using Catch::Contains;
using test::blurred;
using test::Image;
using test::largest_difference;
using test::Random;
using Floats = Image<float>;

Kernel grid_of(const Floats& mosaic, Point grid) {
    return Kernel::psf_grid(mosaic.layout(), mosaic.view(), grid);
}

/// The definition: each source, in the image or its border, spreads by its own mix of four.
Floats spread(const Floats& image, const Floats& mosaic, Point grid, Border border) {
    const Point size{mosaic.width / grid.x, mosaic.height / grid.y};
    const auto share = [](int pixel, int pixels, int node, int nodes) {
        const double position = std::clamp((pixel + 0.5) * nodes / pixels - 0.5, 0.0, nodes - 1.0);
        return std::max(1 - std::abs(position - node), 0.0);
    };
    const Floats sources = test::padded(image, size, border);
    Floats result(image.width, image.height, image.channels);
    for (int k = 0; k < grid.x * grid.y * image.channels; ++k) {
        const Point node{k % grid.x, k / grid.x % grid.y};
        const int c = k / (grid.x * grid.y);
        Image<double> taps(size.x, size.y);
        for (int i = 0; i < size.x * size.y; ++i) {
            taps.samples[i] = mosaic(node.x * size.x + i % size.x, node.y * size.y + i / size.x,
                                     c % mosaic.channels);
        }
        const double sum = test::sum_of(taps);
        for (int y = -size.y; y < image.height + size.y; ++y) {
            for (int x = -size.x; x < image.width + size.x; ++x) {
                const double light = sources(x + size.x, y + size.y, c) / sum *
                                     share(x, image.width, node.x, grid.x) *
                                     share(y, image.height, node.y, grid.y);
                for (int i = 0; light != 0 && i < size.x * size.y; ++i) {
                    const Point to{x + i % size.x - size.x / 2, y + i / size.x - size.y / 2};
                    if (to.x >= 0 && to.x < image.width && to.y >= 0 && to.y < image.height)
                        result(to.x, to.y, c) += static_cast<float>(light * taps.samples[i]);
                }
            }
        }
    }
    return result;
}

/// A row at a time. It checks the delay as it goes.
Floats streamed(Stream& stream, const Floats& image) {
    Floats result = image;
    int lag = 0;
    for (int taken = 0, given = 0; !stream.done();) {
        if (taken < image.height)
            taken += stream.push(image.view().crop({0, taken, image.width, 1}));
        while (stream.rows_ready() > 0) given += stream.pull(result.view().rows_from(given));
        lag = std::max(lag, taken - given);
    }
    CHECK(lag <= stream.delay_rows());
    return result;
}

/// A stream, and a tile that is given only its source, both make `whole`.
void check_parts(const Plan& plan, const Floats& image, const Floats& whole, Random& random) {
    Stream stream(plan);
    CHECK(largest_difference(streamed(stream, image), whole) < 2e-6);

    const Point corner{random.integer(0, image.width - 1), random.integer(0, image.height - 1)};
    Floats tile(random.integer(1, image.width - corner.x),
                random.integer(1, image.height - corner.y), image.channels);
    const Rect source = plan.source_of({corner.x, corner.y, tile.width, tile.height});
    plan.run_tile(image.view().crop(source), {source.x, source.y}, tile.view(), corner);
    CHECK(largest_difference(tile, whole, corner) < 2e-6);
}

TEST_CASE("a grid of point spread functions spreads each source by its own mix") {
    Random random(300);
    const std::vector<std::string> isas = instruction_sets();
    for (const int trial : test::some_of(40)) {
        const int channels = random.integer(1, 3);
        const int most = trial % 4 == 0 ? 12 : 90;
        const Floats image = random.image(random.integer(1, trial % 10 == 1 ? 600 : most),
                                          random.integer(1, trial % 10 == 1 ? 20 : most), channels);
        const Point grid{random.integer(1, 6), random.integer(1, 6)};
        const Floats mosaic = random.image(grid.x * random.integer(1, 9),
                                           grid.y * random.integer(1, 9), channels == 3 ? 3 : 1);
        Options options{0, 1, static_cast<Border>(trial % 5)};
        options.threads = random.integer(1, 3);
        options.isa = isas[trial % isas.size()];
        CAPTURE(trial, image.width, image.height, grid.x, grid.y, mosaic.width, mosaic.height);
        const Plan plan(grid_of(mosaic, grid), image.layout(), options);
        Floats whole = image;
        plan.run(image.view(), whole.view());
        if (options.border != Border::wrap)
            CHECK(largest_difference(whole, spread(image, mosaic, grid, options.border)) < 2e-5);
        check_parts(plan, image, whole, random);
    }
}

TEST_CASE("large point spread functions in a grid wait for their batches") {
    Random random(301);
    const Floats mosaic = random.image(2 * 71, 3 * 71);
    Floats lamps(150, 400);
    for (int i = 0; i < 12; ++i) lamps(random.integer(0, 149), random.integer(0, 399)) = 1000;
    const Plan plan(grid_of(mosaic, {2, 3}), lamps.layout(), {0, 1, Border::zero});
    CHECK_THAT(plan.explain(), Contains("fourier"));
    const Floats wanted = spread(lamps, mosaic, {2, 3}, Border::zero);
    CHECK(largest_difference(blurred(lamps, {0, 1, Border::zero}, grid_of(mosaic, {2, 3})),
                             wanted) < 2e-6);
    check_parts(plan, lamps, wanted, random);
}

TEST_CASE("a grid keeps black black beside a blinding light") {
    Random random(306);
    const Floats mosaic = random.image(3 * 21, 2 * 21);
    Floats lamps(420, 90);
    for (const int x : {69, 75, 208, 215, 345}) lamps(x, random.integer(0, 89)) = 1e7;
    const Floats result = blurred(lamps, {}, grid_of(mosaic, {3, 2}));
    const Floats wanted = spread(lamps, mosaic, {3, 2}, Border::clamp);
    int strays = 0;
    for (std::size_t i = 0; i < result.samples.size(); ++i)
        strays += wanted.samples[i] == 0 && result.samples[i] != 0 ? 1 : 0;
    CHECK(strays == 0);
    CHECK(largest_difference(result, wanted) < 1);
}

TEST_CASE("a field's stream needs no more memory for a taller image") {
    const Floats mosaic = Random(302).image(4 * 9, 8 * 9);
    for (const Kernel& kernel : {grid_of(mosaic, {4, 8}), Kernel::disc().with({1, 0.1})}) {
        const Options options{kernel.kind() == Kernel::Kind::psf ? 0.0 : 20.0};
        CHECK(Plan(kernel, {1000, 1000000, 3}, options).bytes() <
              1.1 * Plan(kernel, {1000, 1000, 3}, options).bytes());
    }
}

/// The ways to blur a background, which all must draw the same eyes.
enum class Way { blur, exact, live, mask, live_mask, radii };
const auto every_way = {Way::blur, Way::exact, Way::live, Way::mask, Way::live_mask, Way::radii};

/// A mask has its subject at the bottom left.
template <typename T>
Image<T> blurred_by(Way way, const Image<T>& image, const Kernel& kernel, double radius,
                    Layout layout) {
    Options options{way == Way::radii ? 0 : std::abs(radius)};
    options.exact = way == Way::exact;
    options.live = way == Way::live || way == Way::live_mask;
    if (way < Way::mask) return blurred(image, layout, options, kernel);
    Floats map(image.width, image.height, 1, way == Way::radii ? radius : 0);
    for (int y = image.height - 20; y < image.height; ++y)
        std::fill_n(&map(0, y), 20, way == Way::radii ? 0 : 1);
    const FocusMap about{way == Way::radii ? MapKind::radius : MapKind::mask, map.width, map.height,
                         Sample::f32,
                         way == Way::radii ? MapRange{std::min(radius, 0.0), std::max(radius, 0.0)}
                                           : MapRange{0, 1}};
    Image<T> result = image;
    FocusPlan(kernel, layout, about, options).run(image.view(), map.view(), result.view());
    return result;
}
template <typename T>
Image<T> blurred_by(Way way, const Image<T>& image, const Kernel& kernel, double radius) {
    return blurred_by(way, image, kernel, radius, image.layout());
}

/// The light round a pixel, and its variance along a direction.
struct Spot {
    Spot(const std::function<double(int, int)>& at, Point centre, int reach, double angle) {
        for (int j = -reach; j <= reach; ++j) {
            for (int i = -reach; i <= reach; ++i) {
                const double value = at(centre.x + i, centre.y + j);
                light += value;
                along += value * std::pow(i * std::cos(angle) + j * std::sin(angle), 2);
                across += value * std::pow(j * std::cos(angle) - i * std::sin(angle), 2);
            }
        }
        along /= light;
        across /= light;
    }
    Spot(const Floats& image, Point centre, int reach, double angle = 0, int c = 0)
        : Spot([&](int x, int y) { return image(x, y, c); }, centre, reach, angle) {}

    double light = 0;
    double along = 0;
    double across = 0;
};

TEST_CASE("a lamp draws the overlap of two discs, and keeps its light") {
    constexpr double radius = 18;
    Floats lamps(601, 401);
    const std::vector<Point> places = {{300, 200}, {40, 200},  {300, 45},
                                       {555, 360}, {190, 120}, {480, 90}};
    for (const Point at : places) lamps(at.x, at.y) = 1;
    for (const Way way : every_way) {
        const Floats result = blurred_by(way, lamps, Kernel::aperture().with({0.9}), radius);
        for (const Point at : places) {
            const double angle = std::atan2(at.y - 200, at.x - 300);
            const double shift = 0.45 * radius * std::hypot(at.x - 300, at.y - 200) / 361;
            const auto eye = [&](int x, int y) {
                const double along = std::abs(x * std::cos(angle) + y * std::sin(angle)) + shift;
                const double distance =
                    std::hypot(along, y * std::cos(angle) - x * std::sin(angle));
                return std::clamp(radius - distance + 0.5, 0.0, 1.0);
            };
            const Spot wanted(eye, {}, 36, angle);
            const Spot drawn(result, at, 36, angle);
            CAPTURE(way, at.x, at.y);
            CHECK(drawn.light == Approx(1).margin(0.025));
            // A softer rim adds the same to both variances. The margin is 0.6 pixels of rim.
            CHECK(drawn.across - drawn.along == Approx(wanted.across - wanted.along).margin(4));
            CHECK(std::sqrt(drawn.across) == Approx(std::sqrt(wanted.across)).epsilon(0.06));
        }
    }
}

TEST_CASE("a moving lamp's eye changes smoothly, and has one rim") {
    Options options{16};
    options.exact = true;
    Floats last(41, 41);
    const Plan plan(Kernel::aperture({0, 0, 0, 0}).with({1}), {200, 60}, options);
    for (int x = 100; x < 180; ++x) {
        Floats lamp(200, 60);
        lamp(x, 30) = 800;  // The disc's area.
        Floats eye(41, 41);
        plan.run_tile(lamp.view(), {}, eye.view(), {x - 20, 10});
        CAPTURE(x);
        if (x > 100) CHECK(largest_difference(eye, last) < 0.2);
        last = eye;
        // From the middle outwards the light steps down once, within three pixels.
        int on_rim = 0;
        for (int i = 20; i < 41; ++i)
            on_rim += eye(i, 20) > 0.05 * eye(20, 20) && eye(i, 20) < 0.95 * eye(20, 20) ? 1 : 0;
        CHECK(on_rim <= 2);
    }
}

TEST_CASE("aberrations leave a flat field flat, even round a subject") {
    Image<std::uint8_t> flat(233, 141, 3);
    for (std::size_t i = 0; i < flat.samples.size(); ++i) flat.samples[i] = 90 + i % 3 * 50;
    for (const Way way : every_way) {
        for (const double radius : {0.0, 0.4, 3.0, 13.0, 29.0}) {
            const Kernel kernel = radius > 20 ? Kernel::aperture({5, 10}) : Kernel::disc();
            CAPTURE(way, radius);
            CHECK(largest_difference(blurred_by(way, flat, kernel.with({1, 0.3}), radius), flat) ==
                  0);
        }
    }
}

TEST_CASE("a fringe scales red and blue, and the reverse in front of the focus") {
    Floats lamp(160, 120, 4);
    for (int c = 0; c < 4; ++c) lamp(80, 55, c) = 1;
    for (const Way way : every_way) {
        for (const int trial : {0, 1, 2}) {
            const double side = trial == 1 && way == Way::radii ? -1 : 1;
            Layout layout = lamp.layout();
            layout.format.bgr = trial == 2;
            const Kernel kernel = Kernel::disc().with({trial == 1 ? 0.01 : 0, 0.2});
            const Floats result = blurred_by(way, lamp, kernel, 20 * side, layout);
            const auto variance = [&](int c) { return Spot(result, {80, 55}, 40, 0, c).along; };
            CAPTURE(way, trial);
            // A disc's variance is a quarter of its radius squared: (24² - 16²) / 4.
            CHECK(variance(0) - variance(2) == Approx(trial == 2 ? -80 : 80 * side).epsilon(0.1));
            CHECK(variance(1) == Approx(100).epsilon(0.1));
            CHECK(variance(3) == Approx(variance(1)).epsilon(1e-3));
            for (int c = 0; c < 3; ++c)
                CHECK(Spot(result, {80, 55}, 40, 0, c).light == Approx(1).epsilon(0.01));
        }
    }
}

TEST_CASE("each colour of a fringed foreground hides the background by its own radius") {
    // A white wall in front of black. At a distance from its edge, blue's disc alone reaches it.
    Floats image(200, 60, 3);
    Floats radii(200, 60);
    for (int y = 0; y < 60; ++y) {
        std::fill_n(&image(0, y), 3 * 100, 1.0F);
        std::fill_n(&radii(0, y), 100, -20.0F);
    }
    Floats result = image;
    FocusPlan(Kernel::aperture().with({0, 0.3}), image.layout(),
              {MapKind::radius, 200, 60, Sample::f32, MapRange{-20, 0}}, {})
        .run(image.view(), radii.view(), result.view());
    const auto covered = [](double distance, double radius) {
        const double angle = 2 * std::acos(std::min(distance / radius, 1.0));
        return (angle - std::sin(angle)) / (2 * std::acos(-1.0));
    };
    for (const int x : {105, 112, 121}) {
        for (int c = 0; c < 3; ++c)
            CHECK(result(x, 30, c) == Approx(covered(x - 99.5, 14 + 6 * c)).margin(0.015));
    }
}

TEST_CASE("slight aberrations leave the kernel as it is, either way up") {
    const Floats image = Random(303).image(90, 70, 3);
    for (const Kernel& kernel : {Kernel::named("ring"), Kernel::aperture({3, 20})}) {
        for (const Way way : {Way::exact, Way::radii}) {
            for (const double radius : {5.0, -5.0}) {
                CAPTURE(kernel.definition().name, way, radius);
                CHECK(largest_difference(blurred_by(way, image, kernel.with({1e-4, 1e-4}), radius),
                                         blurred_by(way, image, kernel, radius)) < 2e-3);
            }
        }
    }
}

TEST_CASE("cat's eyes are the same in streams, tiles and threads, and at a new radius") {
    Random random(304);
    const std::vector<std::string> isas = instruction_sets();
    for (const int trial : test::some_of(24)) {
        const int most = trial % 4 == 0 ? 9 : 300;
        const Floats image =
            random.image(random.integer(1, most), random.integer(1, most), random.integer(3, 4));
        const Kernel kernel =
            (trial % 2 == 0 ? Kernel::disc() : Kernel::aperture(random.aperture()))
                .with({random.real(0, 1), trial % 3 == 0 ? 0.2 : 0});
        Options options{std::exp(random.real(-1, 4)), random.real(0.5, 2),
                        static_cast<Border>(trial % 5)};
        CAPTURE(trial, image.width, image.height, options.radius, options.aspect);
        const Floats whole = blurred(image, options, kernel);
        options.threads = 3;
        options.isa = isas[trial % isas.size()];
        check_parts(Plan(kernel, image.layout(), options), image, whole, random);
        if (trial % 6 > 1) continue;

        const double radius = std::exchange(options.radius, 0);
        options.max_radius = 1.3 * radius;
        const Plan roomy(kernel, image.layout(), options);
        Stream stream(roomy);
        stream.set_radius(radius);
        CHECK(stream.radius() == radius);
        CHECK(stream.delay_rows() <= roomy.delay_rows());
        CHECK(largest_difference(streamed(stream, image), whole) < 2e-6);
    }
}

TEST_CASE("live streams and depth of field draw their aberrations again at a new radius") {
    Random random(305);
    const Floats image = random.image(150, 110, 3);
    const Floats map = random.image(4, 3);
    const Kernel kernel = Kernel::disc().with({0.7, -0.1});
    for (const int trial : {0, 1, 2, 3}) {
        const FocusMap about{
            trial < 2 ? MapKind::mask : MapKind::disparity, 4, 3, Sample::f32, MapRange{0, 1}, 0.6};
        Options options;
        options.live = trial % 2 == 0;
        options.max_radius = 30;
        FocusStream focus(FocusPlan(kernel, image.layout(), about, options));
        Stream blur(Plan(kernel, image.layout(), options));
        for (const double radius : {30.0, 11.7, random.real(0, 30)}) {
            CAPTURE(trial, radius);
            Floats wanted = image;
            Floats result = image;
            options.radius = radius;
            FocusPlan(kernel, image.layout(), about, options)
                .run(image.view(), map.view(), wanted.view());
            focus.refocus(about, radius);
            focus.run(image.view(), map.view(), result.view());
            CHECK(largest_difference(result, wanted) < 1e-5);
            if (trial > 0) continue;
            blur.set_radius(radius);
            blur.run(image.view(), result.view());
            CHECK(largest_difference(result, blurred(image, options, kernel)) < 1e-5);
        }
    }
}

TEST_CASE("YUV that is blurred as it is stored gets the same eyes in luma and chroma") {
    constexpr int width = 240;
    constexpr int height = 160;
    const Kernel kernel = Kernel::disc().with({1});
    for (const Subsampling subsampling : {Subsampling::yuv420, Subsampling::yuv422}) {
        // One lamp, of 4 x 4 pixels in luma and in Cb.
        const int rows = subsampling == Subsampling::yuv420 ? 2 : 1;
        Image<std::uint16_t> luma(width, height, 1, 8192);
        Image<std::uint16_t> chroma(width / 2, height / rows, 2, 32768);
        for (int i = 0; i < 16; ++i) {
            luma(40 + i % 4, 40 + i / 4) += 20000;
            chroma(20 + i % 4 / 2, (40 + i / 4) / rows) = 32768 + 20000;
        }
        Layout layout{width, height, 3, {Sample::u16, Alpha::none, Transfer::linear()}};
        layout.format.yuv = Yuv{Matrix::bt709, true, subsampling};
        View frame = View::nv12(luma.samples.data(), 2 * width, chroma.samples.data(), 2 * width,
                                width, height, Sample::u16);
        frame.chroma.subsampling = subsampling;
        Plan(kernel, layout, {20}).run(frame, frame);
        const double angle = std::atan2(38, 78);
        const Spot bright([&](int x, int y) { return luma(x, y) - 8192; }, {42, 42}, 30, angle);
        const Spot blue([&](int x, int y) { return chroma(x / 2, y / rows) - 32768; }, {42, 42}, 30,
                        angle);
        CHECK(bright.across - bright.along > 30);
        CHECK(blue.across - blue.along == Approx(bright.across - bright.along).margin(3));
    }
}

TEST_CASE("an aperture whose copies do not overlap still keeps a lamp's light") {
    Floats picture(21, 21);
    picture(10, 1) = 1;
    Floats lamp(100, 80);
    lamp(85, 65) = 1;
    const Kernel pinhole = Kernel::aperture(picture.layout(), picture.view()).with({1});
    CHECK(Spot(blurred(lamp, {8}, pinhole), {85, 65}, 12).light == Approx(1).epsilon(0.01));
}

TEST_CASE("fields that cannot work are refused with the cause") {
    Floats mosaic(12, 6, 1, 1);
    CHECK_THROWS_WITH(grid_of(mosaic, {5, 2}),
                      Contains("5 columns and 2 rows does not divide") && Contains("12 x 6"));
    CHECK_THROWS_WITH(grid_of(mosaic, {65, 1}), Contains("columns is 65") && Contains("64"));
    CHECK_THROWS_WITH(grid_of(mosaic, {1, 0}), Contains("rows is 0"));
    const Kernel grid = grid_of(mosaic, {4, 2});
    for (int y = 3; y < 6; ++y) std::fill_n(&mosaic(6, y), 3, 0.0F);
    CHECK_THROWS_WITH(grid_of(mosaic, {4, 2}), Contains("column 3 and row 2") && Contains("empty"));

    CHECK_THROWS_WITH(Kernel::disc().with({1.5}), Contains("cats_eye is 1.5"));
    CHECK_THROWS_WITH(Kernel::disc().with({0, NAN}), Contains("fringe"));
    CHECK_THROWS_WITH(grid.with({0.5}), Contains("no radius"));
    const Kernel eyes = Kernel::disc().with({0.5, 0.1});
    CHECK_THROWS_WITH(Plan(grid, {9, unknown_height}, {}), Contains("height"));
    CHECK_THROWS_WITH(Plan(eyes, {9, unknown_height}, {3}), Contains("height"));
    Options options{200};
    options.exact = true;
    CHECK_THROWS_WITH(Plan(eyes, {9, 9}, options), Contains("exact") && Contains("160"));
    options = {3};
    options.missing = Missing::skip;
    CHECK_THROWS_WITH(Plan(eyes, {9, 9, 3}, options), Contains("fringe cannot skip"));
    options = {3};
    options.device = "opencl";
    CHECK_THROWS_WITH(Plan(eyes, {9, 9}, options), Contains("GPU"));

    Settings settings;
    for (const char* text : {"", "4", "4x", "0x2", "65x2", "1.5x2", "4x3x2"})
        CHECK_THROWS_WITH(settings.set("psf-grid", text), Contains("such as 4x3"));
    settings.set("psf-grid", "4x2");
    settings.set("radius", 3);
    CHECK_THROWS_WITH(settings.check(), Contains("`psf-grid` needs `psf`"));
}

}  // namespace
}  // namespace phasorblur::field_test
