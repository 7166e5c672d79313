// What a live plan may not lose: flat colours, sharp pixels, and a disc's light and size.
#include <catch2/catch.hpp>

#include <cmath>
#include <cstdint>

#include "frame.hpp"
#include "phasorblur/error.hpp"
#include "reference.hpp"

namespace phasorblur::live_test {
namespace {

using test::Image;
using test::largest_difference;
using test::Random;
using video_test::Frame;
using video_test::Packing;
using Bytes = Image<std::uint8_t>;

Options live(double radius, Border border = Border::clamp) {
    Options options{radius, 1, border};
    options.live = true;
    return options;
}

template <typename T, typename Value>
Image<T> painted(int width, int height, int channels, const Value& value) {
    Image<T> image(width, height, channels);
    for (int y = 0; y < height; ++y) {
        for (int i = 0; i < width * channels; ++i)
            image(0, y, i) = static_cast<T>(value(i / channels, y, i % channels));
    }
    return image;
}

/// From 0 to 1, with detail at several scales.
double waves(int x, int y, int channel) {
    return 0.5 + 0.3 * std::sin(0.05 * x + channel) * std::cos(0.07 * y) +
           0.15 * std::sin(0.9 * x + 0.5 * y);
}

Bytes wavy_bytes(int width, int height, int channels) {
    return painted<std::uint8_t>(width, height, channels,
                                 [](int x, int y, int c) { return 255 * waves(x, y, c); });
}

/// White on the left, up to this share of the width.
Bytes half_mask(double share = 0.5) {
    return painted<std::uint8_t>(50, 20, 1,
                                 [=](int x, int, int) { return x < 50 * share ? 255 : 0; });
}

FocusMap map_for(const Bytes& values, MapKind kind = MapKind::mask) {
    return {kind, values.width, values.height, Sample::u8, MapRange{0, 255}, 255};
}

template <typename T>
Image<T> with_map(const Image<T>& image, const Bytes& values, MapKind kind,
                  const Options& options) {
    Image<T> result = image;
    FocusPlan(Kernel::disc(), image.layout(), map_for(values, kind), options)
        .run(image.view(), values.view(), result.view());
    return result;
}

template <typename T>
Image<T> columns_of(const Image<T>& image, int left, int width) {
    return painted<T>(width, image.height, image.channels,
                      [&](int x, int y, int c) { return image(left + x, y, c); });
}

Layout random_yuv(Random& random, int width, int height) {
    const int bits = std::array{8, 8, 10, 12}[random.integer(0, 3)];
    const Yuv yuv{static_cast<Matrix>(random.integer(0, 2)), random.integer(0, 1) == 1,
                  static_cast<Subsampling>(random.integer(0, 2))};
    const int shift = bits > 8 ? random.integer(0, 1) * (16 - bits) : 0;
    return {width, height, 3, video_test::yuv_format(bits, shift, yuv)};
}

TEST_CASE("Live: every flat YUV colour comes back, in any packing") {
    Random random(1);
    for (const int trial : test::some_of(120)) {
        Layout layout = random_yuv(random, random.integer(1, 300), random.integer(1, 40));
        Options options = live(random.real(0, 50), trial % 2 == 0 ? Border::clamp : Border::mirror);
        options.isa = instruction_sets()[trial % instruction_sets().size()];
        // At 8 bits that holds far outside the RGB cube too.
        const int bits = layout.format.sample == Sample::u8 ? 8 : layout.format.bits;
        const int reach = bits == 8 ? 127 : 48;
        const std::array codes = {random.integer(0, 255), 128 + random.integer(-reach, reach),
                                  128 + random.integer(-reach, reach)};
        if (trial % 5 == 0) layout.format.transfer = Transfer::hlg();
        if (trial % 7 == 0) options.highlights = 4;
        CAPTURE(trial, layout.width, layout.height, options.radius, bits, codes[0], codes[1],
                codes[2]);

        const auto wanted = [&](int plane, int, int) { return codes[plane] << (bits - 8); };
        Frame input(layout, static_cast<Packing>(trial % 5), trial % 3 == 0);
        input.each([&](int plane, int x, int y) { input.set(plane, x, y, wanted(plane, x, y)); });
        const Frame output(layout, static_cast<Packing>(trial / 5 % 5));
        Plan(Kernel::disc(), layout, options).run(input.view, output.view);
        CHECK(output.distance(wanted) == 0);
    }
}

TEST_CASE("Live: YUV is near the default, and its subject is untouched") {
    Random random(2);
    const Bytes mask = half_mask();
    for (const int trial : test::some_of(24)) {
        const Layout layout = random_yuv(random, random.integer(200, 330), random.integer(30, 70));
        Options options = live(random.real(10, 30), random.border());
        CAPTURE(trial, layout.width, layout.height, options.radius, options.border);
        Frame input(layout, static_cast<Packing>(trial % 5));
        const int code = 1 << (input.bits() - 8);
        input.each([&](int plane, int x, int y) {
            const double swing = plane == 0 ? 200 : 40;
            input.set(plane, x, y,
                      static_cast<int>(code * (128 + swing * (waves(x, y, plane) - 0.5))));
        });

        const Frame output(layout, Packing::nv12);
        FocusPlan(Kernel::disc(), layout, map_for(mask), options)
            .run(input.view, mask.view(), output.view);
        CHECK(output.distance([&](int plane, int x, int y) {
            const int column = x * (plane > 0 ? input.cell().x : 1);
            // A wrapped subject has an outline at the left too.
            const bool inside = column >= 16 && column < layout.width / 2 - 16;
            return (inside ? input : output).code(plane, x, y);
        }) == 0);

        const Frame usual(layout, Packing::i420);
        Plan(Kernel::disc(), layout, options).run(input.view, output.view);
        options.live = false;
        Plan(Kernel::disc(), layout, options).run(input.view, usual.view);
        CHECK(output.distance_to(usual) <= 4 * code);
    }
}

TEST_CASE("Live: RGB is near the default, with codes and without") {
    Random random(3);
    for (const int trial : test::some_of(32)) {
        const int channels = trial % 4 + 1;
        Bytes image = wavy_bytes(random.integer(20, 300), random.integer(20, 70), channels);
        Layout layout = image.layout();
        if (channels % 2 == 0) layout.format.alpha = static_cast<Alpha>(trial / 4 % 2);
        Options options = live(random.real(10, 40), random.border());
        options.dither = trial % 3 == 0;
        if (trial % 5 == 0) layout.format.transfer = Transfer::gamma(1.8);
        CAPTURE(trial, image.width, image.height, options.radius, options.border);
        CHECK_THAT(Plan(Kernel::disc(), layout, options).explain(),
                   Catch::Contains(options.dither ? "ends\": false" : "ends\": true"));

        const Bytes result = test::blurred(image, layout, options);
        options.live = false;
        CHECK(largest_difference(result, test::blurred(image, layout, options)) <= 5);
    }
}

TEST_CASE("Live: colour under no alpha does not show") {
    const Bytes image = painted<std::uint8_t>(96, 40, 4, [](int x, int, int c) {
        return x % 7 < 3 ? std::array{200, 0, 0, 255}[c] : std::array{0, 255, 0, 0}[c];
    });
    Layout layout = image.layout();
    layout.format.alpha = Alpha::straight;
    const Bytes result = test::blurred(image, layout, live(20));
    CHECK(+result(48, 20, 0) == 200);
    CHECK(+result(48, 20, 1) == 0);
    CHECK(result(48, 20, 3) == Approx(255 * 3 / 7.0).margin(3));
}

TEST_CASE("Live: a thin, wide kernel blurs wholly along its length") {
    const Bytes stripes =
        painted<std::uint8_t>(200, 20, 1, [](int x, int, int) { return x % 2 * 255; });
    Options options = live(GENERATE(0.25, 0.5, 1, 2));
    options.aspect = 16;
    const Kernel kernel = GENERATE(Kernel::disc(), Kernel::aperture({6}));
    const Bytes result = test::blurred(stripes, options, kernel);
    CHECK(largest_difference(columns_of(result, 60, 80), Bytes(80, 20, 1, 188)) <= 3);
}

TEST_CASE("Live: a padding byte stays as it was") {
    const Bytes image = wavy_bytes(100, 30, 4);
    const Plan plan(Kernel::disc(), {100, 30, 3, {Sample::u8}}, live(16));
    Bytes padded(100, 30, 4, 77);
    plan.run(image.view(), padded.view());
    Bytes packed(100, 30, 3);
    plan.run(image.view(), packed.view());
    CHECK(padded.samples == painted<std::uint8_t>(100, 30, 4, [&](int x, int y, int c) {
                                return c < 3 ? packed(x, y, c) : 77;
                            }).samples);
}

TEST_CASE("Live: a highlight's disc keeps its light, its position and its size") {
    const int trial = GENERATE(from_range(test::some_of(12)));
    const double radius = std::array{10.0, 14.2, 24.0, 40.0}[trial / 3];
    const int variety = trial % 3;
    const Kernel kernel = variety == 2 ? Kernel::aperture({6}) : Kernel::disc();
    Layout layout{120, 120, 3, video_test::yuv_format(12, 0, {Matrix::bt709, true})};
    Options options = live(radius);
    options.highlights = variety == 1 ? 5 : 0;

    struct Disc {
        double light = 0, moment = 0, area = 0;
    };
    const auto disc_of = [&](int left) {
        Frame frame(layout, Packing::nv12);
        const int side = static_cast<int>(radius / 4);
        frame.each([&](int plane, int x, int y) {
            const bool lit = x >= left && x < left + side && y >= 57 && y < 57 + side;
            frame.set(plane, x, y, plane > 0 ? 2048 : lit ? 4095 : 256);
        });
        Plan(kernel, layout, options).run(frame.view, frame.view);
        const auto light = [&](int x, int y) {
            return test::srgb_to_light(frame.code(0, x, y) / 4095.0) -
                   test::srgb_to_light(256 / 4095.0);
        };
        Disc disc;
        const double middle = light(left, 57);
        for (int i = 0; i < 120 * 120; ++i) {
            const double own = light(i % 120, i / 120);
            disc = {disc.light + own, disc.moment + own * (i % 120),
                    disc.area + (own > middle / 2 ? 1 : 0)};
        }
        return disc;
    };
    for (const int left : {56, 59}) {
        CAPTURE(radius, variety, left);
        options.live = true;
        const Disc got = disc_of(left);
        options.live = false;
        const Disc wanted = disc_of(left);
        CHECK(got.light == Approx(wanted.light).epsilon(0.1));
        CHECK(got.moment / got.light == Approx(wanted.moment / wanted.light).margin(0.5));
        CHECK(std::sqrt(got.area) == Approx(std::sqrt(wanted.area)).epsilon(0.06));
    }
}

TEMPLATE_TEST_CASE("Live: the subject is sharp, and its colour does not leak out", "", std::uint8_t,
                   float) {
    const double white = sizeof(TestType) == 1 ? 255 : 1;
    const auto image = painted<TestType>(400, 60, 3, [&](int x, int y, int c) {
        return white * (x < 200 ? waves(x, y, c) : 0.1 * (c + 1));
    });
    const MapKind kind = GENERATE(MapKind::mask, MapKind::disparity);
    const auto result = with_map(image, half_mask(), kind, live(GENERATE(6, 24)));
    CHECK(largest_difference(columns_of(result, 0, 180), image) == 0);
    CHECK(largest_difference(columns_of(result, 210, 190), image, {210, 0}) <= 0.012 * white);

    // The other way round, the detail is what goes.
    const Bytes inverse =
        painted<std::uint8_t>(50, 20, 1, [](int x, int, int) { return x < 25 ? 0 : 255; });
    const auto turned = with_map(image, inverse, kind, live(24));
    Options usual{24};
    CHECK(largest_difference(columns_of(turned, 0, 160), test::blurred(image, usual)) <=
          0.02 * white);
}

TEST_CASE("Live: a blurred foreground covers a sharp scene") {
    const Bytes image =
        painted<std::uint8_t>(400, 40, 1, [](int x, int, int) { return x < 200 ? 255 : 0; });
    const Bytes values = half_mask();
    FocusMap map = map_for(values, MapKind::disparity);
    map.focus = 0;
    Bytes result = image;
    FocusPlan(Kernel::disc(), image.layout(), map, live(40))
        .run(image.view(), values.view(), result.view());
    // A third of the radius away, an edge hides 29% of a disc.
    CHECK(test::srgb_to_light(result(213, 20) / 255.0) == Approx(0.29).margin(0.07));
    CHECK(+result(270, 20) == 0);
}

TEST_CASE("Live: the radius grows from 0 with no pop") {
    const Bytes image = painted<std::uint8_t>(
        128, 64, 1, [](int x, int y, int) { return (x / 24 + y / 20) % 2 == 0 ? 60 : 200; });
    const Bytes values = half_mask(0.3);
    const int variety = GENERATE(0, 1, 2);
    const FocusMap map = map_for(values, variety == 1 ? MapKind::mask : MapKind::disparity);
    Options options = live(0);
    options.max_radius = 36;
    Stream blur(Plan(Kernel::disc(), image.layout(), options));
    FocusStream focus(FocusPlan(Kernel::disc(), image.layout(), map, options));

    const auto at = [&](double radius) {
        Bytes result = image;
        if (variety == 0) {
            blur.set_radius(radius);
            blur.run(image.view(), result.view());
            REQUIRE(blur.radius() == radius);
        } else {
            focus.refocus(map, radius);
            focus.run(image.view(), values.view(), result.view());
        }
        return result;
    };
    CHECK(largest_difference(at(0), image) == 0);
    for (const int step : test::some_of(360)) {
        const double radius = step / 10.0;
        CAPTURE(variety, radius);
        const Bytes last = at(radius);
        const Bytes next = at((step + 1) / 10.0);
        // These edges are 140 codes high. They move most while the radius is small, and on the
        // subject's outline, where few samples of the background make each mean.
        REQUIRE(largest_difference(next, last) <= 9);
        if (radius >= 4) REQUIRE(largest_difference(columns_of(next, 48, 80), last, {48, 0}) <= 5);
    }
    // A stream that has been pulled there gives what a plan for that radius does.
    const Bytes planned =
        variety == 0 ? test::blurred(image, live(36)) : with_map(image, values, map.kind, live(36));
    CHECK(largest_difference(at(36), planned) <= 1);
}

TEST_CASE("Live: streams, threads, memory limits and instruction sets make the same picture") {
    const int trial = GENERATE(from_range(test::some_of(4)));
    const MapKind kind = trial % 2 == 0 ? MapKind::mask : MapKind::disparity;
    const Bytes image = wavy_bytes(701, 131, 3);
    const Bytes values = painted<std::uint8_t>(90, 40, 1, [](int x, int y, int) {
        return std::clamp(900 * std::sin(0.1 * x) * std::sin(0.2 * y), 0.0, 255.0);
    });
    Options options = live(trial < 2 ? 9 : 30, Border::mirror);
    const Bytes wanted = with_map(image, values, kind, options);

    options.threads = 3;
    const FocusPlan plan(Kernel::disc(), image.layout(), map_for(values, kind), options);
    FocusStream stream(plan);
    Bytes result = image;
    Random random(4);
    const auto some = [&](auto view, int first) {
        return view.crop(
            {0, first, view.width, std::min(random.integer(0, 23), view.height - first)});
    };
    for (int taken = 0, mapped = 0, given = 0; !stream.done();) {
        REQUIRE(stream.rows_wanted() + stream.map_rows_wanted() + stream.rows_ready() > 0);
        REQUIRE(taken <= given + plan.delay_rows());
        taken += stream.push(some(result.view(), taken));
        mapped += stream.push_map(some(values.view(), mapped));
        given += stream.pull(some(result.view(), given));
    }
    CHECK(largest_difference(result, wanted) <= 1);

    options.threads = 1;
    options.max_bytes = plan.bytes() * 3 / 4;
    for (const std::string& isa : instruction_sets()) {
        options.isa = isa;
        CHECK(largest_difference(with_map(image, values, kind, options), wanted) <= 1);
    }
}

TEST_CASE("Live: a 1080p portrait takes at most 3 MiB at radius 64") {
    const Layout layout{1920, 1080, 3, video_test::yuv_format(8, 0, {})};
    Options options = live(64);
    options.max_radius = GENERATE(0, 64);
    CHECK(
        FocusPlan(Kernel::disc(), layout, {MapKind::mask, 256, 144, Sample::u8}, options).bytes() <=
        3 << 20);
}

TEST_CASE("Live: nothing beyond the halo counts") {
    const Plan plan(Kernel::disc(), {400, 400, 1, {Sample::f32}}, live(GENERATE(5, 40)));
    Image<float> image(400, 400);
    image(200, 200) = 1e6;
    plan.run(image.view(), image.view());
    CHECK(image(200, 200) > 0);
    for (int i = 0; i < 400 * 400; ++i) {
        if (image.samples[i] == 0) continue;
        REQUIRE(std::abs(i % 400 - 200) <= plan.halo().x);
        REQUIRE(std::abs(i / 400 - 200) <= plan.halo().y);
    }
}

TEST_CASE("Live: what it cannot do is refused by name") {
    const auto plan = [](const Options& options, int height = 8) {
        return Plan(Kernel::disc(), {8, height}, options);
    };
    Options options = live(4);
    CHECK_THROWS_WITH(plan(options).source_of({0, 0, 4, 4}), Catch::Contains("no tiles"));
    CHECK_THROWS_WITH(plan(options, unknown_height), Catch::Contains("unknown height"));
    options.missing = Missing::skip;
    CHECK_THROWS_WITH(plan(options), Catch::Contains("missing samples"));
    options.exact = true;
    CHECK_THROWS_WITH(plan(options), Catch::Contains("live plan cannot be exact"));
}

}  // namespace
}  // namespace phasorblur::live_test
