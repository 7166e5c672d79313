// Lamps, grain and a radius in percent, in each of the ways that a stream can run.
#include <catch2/catch.hpp>

#include <cmath>

#include "reference.hpp"

namespace phasorblur::effects_test {
namespace {

using Codes = test::Image<std::uint8_t>;
using test::blurred;
using test::largest_difference;

enum class Engine { strips, live_codes, live_light, layers, live_mask, live_depth };

/// The left third of the image stays sharp, in the engines that take a map.
Codes filtered(const Codes& image, Engine engine, Options options) {
    options.live = engine != Engine::strips && engine != Engine::layers;
    options.dither = engine == Engine::live_light;  // Codes cannot be dithered.
    if (engine < Engine::layers) return blurred(image, options);
    Codes map(image.width, 1);
    std::fill_n(map.samples.begin(), image.width / 3, 255);
    FocusMap about{MapKind::mask, map.width, 1, Sample::u8};
    if (engine == Engine::live_depth)
        about = {MapKind::disparity, map.width, 1, Sample::u8, {0, 255}, 255};
    Codes result = image;
    FocusPlan(Kernel::disc(), image.layout(), about, options)
        .run(image.view(), map.view(), result.view());
    return result;
}

Engine any_engine() {
    return GENERATE(Engine::strips, Engine::live_codes, Engine::live_light, Engine::layers,
                    Engine::live_mask, Engine::live_depth);
}

void paint(Codes& image, Rect part, std::uint8_t code) {
    for (int y = part.y; y < part.y + part.height; ++y)
        std::fill_n(&image(part.x, y), part.width * image.channels, code);
}

Codes cropped(const Codes& image, Rect part) {
    Codes result(part.width, part.height, image.channels);
    for (int y = 0; y < part.height; ++y) {
        for (int i = 0; i < part.width * image.channels; ++i)
            result(0, y, i) = image(part.x, part.y + y, i);
    }
    return result;
}

double deviation_in(const Codes& image, Rect part) {
    double sum = 0;
    double squares = 0;
    const Codes inside = cropped(image, part);
    for (const double code : inside.samples) {
        sum += code;
        squares += code * code;
    }
    const auto count = static_cast<double>(inside.samples.size());
    return std::sqrt(squares / count - std::pow(sum / count, 2));
}

Codes noisy(int width, int height, int level, double sigma) {
    test::Random random(5);
    Codes image(width, height, 3);
    for (int i = 0; i < width * height; ++i) {
        double noise = 0;
        for (int k = 0; k < 3; ++k) noise += random.real(-sigma, sigma);
        paint(image, {i % width, i / width, 1, 1},
              static_cast<std::uint8_t>(std::lround(level + noise)));
    }
    return image;
}

TEST_CASE("A lamp blooms as a highlight does, and a wall does not") {
    const Engine engine = any_engine();
    const int radius = GENERATE(14, 25);
    CAPTURE(engine, radius);
    Codes room(480, 150, 3, 50);
    paint(room, {40, 61, 3, 3}, 240);  // It is sharp, if there is a map.
    paint(room, {229, 73, 5, 5}, 255);
    paint(room, {351, 42, 90, 108}, 255);
    Options options{1.0 * radius};
    const Codes plain = filtered(room, engine, options);
    options.lamps = 15;
    const Codes lamps = filtered(room, engine, options);
    options.highlights = std::exchange(options.lamps, 0);
    const Codes highlights = filtered(room, engine, options);

    CHECK(largest_difference(cropped(lamps, {0, 0, 290, 150}), highlights) <= 2);
    CHECK(lamps(231, 75) > plain(231, 75) + 30);
    const Rect wall{290, 0, 190, 150};
    CHECK(largest_difference(cropped(lamps, wall), plain, {wall.x, wall.y}) <= 2);
    CHECK(largest_difference(cropped(highlights, wall), plain, {wall.x, wall.y}) > 50);
    if (engine >= Engine::layers) CHECK(std::abs(lamps(41, 62) - 240) <= 1);
}

TEST_CASE("Grain puts back the noise that the blur took, and adds none to what is sharp") {
    const Engine engine = any_engine();
    const auto [level, sigma] = GENERATE(std::pair{30, 2.0}, std::pair{190, 5.0});
    CAPTURE(engine, level, sigma);
    const Codes image = noisy(400, 120, level, sigma);
    const Rect far{200, 0, 200, 120};
    Options options{15};
    REQUIRE(deviation_in(filtered(image, engine, options), far) < sigma / 3);
    for (const double grain : {auto_grain, sigma}) {
        options.grain = grain;
        const Codes result = filtered(image, engine, options);
        CHECK(deviation_in(result, far) == Approx(sigma).epsilon(0.12));
        if (engine >= Engine::layers)
            CHECK(largest_difference(cropped(result, {0, 0, 100, 120}), image) <= 1);
    }
}

TEST_CASE("A clean picture gets no grain, however much detail it has") {
    Codes image(400, 100, 3, 100);
    for (int x = 0; x < 180; x += 6) paint(image, {x, 0, 3, 100}, 200);
    Options options{10};
    options.grain = auto_grain;
    CHECK(largest_difference(blurred(image, options), blurred(image, {10})) == 0);
}

TEST_CASE("Grain is white, repeats with the stream, and differs from frame to frame") {
    const Codes grey(256, 64, 1, 128);
    Options options{8};
    options.grain = 10;
    const Plan plan(Kernel::disc(), grey.layout(), options);
    Stream stream(plan);
    Codes first = grey;
    Codes second = grey;
    stream.run(grey.view(), first.view());
    stream.run(grey.view(), second.view());
    CHECK(largest_difference(first, blurred(grey, options)) == 0);
    const auto correlation = [&](const Codes& other, Point shift) {
        double sum = 0;
        for (int y = 0; y < 60; ++y) {
            for (int x = 0; x < 250; ++x)
                sum += (first(x, y) - 128.0) * (other(x + shift.x, y + shift.y) - 128.0);
        }
        return sum / (60 * 250 * 100);
    };
    CHECK(correlation(first, {}) == Approx(1).epsilon(0.1));
    CHECK(std::abs(correlation(second, {})) < 0.04);
    for (const Point shift : {Point{1, 0}, Point{2, 0}, Point{0, 1}, Point{1, 1}})
        CHECK(std::abs(correlation(first, shift)) < 0.04);
}

TEST_CASE("With lamps and grain, neither threads nor the way that rows come change a picture") {
    test::Random random(27);
    for (const int trial : test::some_of(60)) {
        const int width = random.integer(1, trial % 5 == 0 ? 700 : 150);
        const int height = random.integer(1, 260);
        const bool yuv = trial % 3 == 0;
        Layout layout{width, height, yuv ? 3 : random.integer(1, 4), {Sample::u8}};
        if (yuv) layout.format.yuv = Yuv{};
        Options options{std::exp(random.real(0, 3.8)), 1,
                        static_cast<Border>(random.integer(0, 4))};
        options.live = trial % 2 == 0;
        options.lamps = trial % 7 != 0 ? 10 : 0;
        options.grain = trial % 4 != 1 ? auto_grain : 0;
        if (trial % 6 == 1 || trial % 8 == 0) options.max_radius = 60;
        CAPTURE(trial, width, height, options.radius);

        Codes image = noisy(width + 1, 2 * height + 2, 90, 3);
        for (int lamp = 0; lamp < 12; ++lamp) {
            const int x = random.integer(0, width);
            const int y = random.integer(0, height);
            const int side = random.integer(1, 40);
            paint(image, {x, y, std::min(side, width - x), std::min(side, height - y)}, 255);
        }
        const auto view_of = [&, pairs = trial % 4 != 0](Codes& codes) {
            const int stride = 3 * codes.width;
            std::uint8_t* chroma = &codes(0, height + 1);
            if (!yuv)
                return View::interleaved(codes.samples.data(), width, height, layout.channels,
                                         Sample::u8);
            return pairs ? View::nv12(codes.samples.data(), stride, chroma, stride, width, height)
                         : View::i420(codes.samples.data(), stride, chroma, chroma + codes.width,
                                      stride, width, height);
        };
        Codes whole = image;
        Plan(Kernel::disc(), layout, options).run(view_of(whole), view_of(whole));

        options.threads = 3;
        const bool open_ended =
            !yuv && !options.live && options.grain == 0 && options.border != Border::wrap;
        if (open_ended) layout.height = unknown_height;
        const Plan plan(Kernel::disc(), layout, options);
        // Whatever its memory held before must not count: here, codes that are very bright.
        std::vector<char> memory(plan.bytes(), 0x41);
        Stream stream(plan, memory.data(), memory.size());
        Codes pieces = image;
        for (int taken = 0, given = 0; !stream.done();) {
            const int before = taken + given;
            const int rows = std::min(random.integer(1, 50), height - taken);
            taken += stream.push(view_of(image).crop({0, taken, width, rows}));
            if (taken == height) stream.finish();
            while (const int count = stream.pull(view_of(pieces).rows_from(given))) given += count;
            REQUIRE(taken + given > before);
            REQUIRE(given >= taken - plan.delay_rows());
        }
        CHECK(largest_difference(pieces, whole) <= 1);
    }
}

TEST_CASE("A radius in percent is of the longer side") {
    const Codes image = noisy(90, 200, 100, 20);
    Options options;
    options.radius_percent = 2.5;
    CHECK(largest_difference(blurred(image, options), blurred(image, {5})) == 0);
    CHECK(largest_difference(filtered(image, Engine::layers, options),
                             filtered(image, Engine::layers, {5})) == 0);
    options.radius = 1;
    CHECK_THROWS_WITH(blurred(image, options), Catch::Contains("not both"));
}

TEST_CASE("Grain keeps to a memory limit in depth of field") {
    const Codes image = noisy(400, 300, 120, 4);
    Options options{20};
    options.grain = 4;
    options.max_bytes = 1;
    try {
        filtered(image, Engine::layers, options);
    } catch (const Error& error) {
        options.max_bytes = error.bytes_needed();
    }
    const Codes result = filtered(image, Engine::layers, options);
    CHECK(deviation_in(result, {200, 0, 200, 300}) == Approx(4).epsilon(0.12));
    CHECK(largest_difference(cropped(result, {0, 0, 100, 300}), image) <= 1);
}

}  // namespace
}  // namespace phasorblur::effects_test
