// Faint light comes out right beside bright light, though transforms spread their rounding errors.
#include <catch2/catch.hpp>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

/// A radius at which the spectral passes run, at full rate or a low one, with any other options.
Options spectral_options(Random& random) {
    Options options{random.real(6, 44), 1, random.border()};
    const std::vector<std::string> isas = instruction_sets();
    options.isa = isas[random.integer(0, static_cast<int>(isas.size()) - 1)];
    options.threads = random.integer(1, 2);
    return options;
}

/// Calls visit(x, y, c) for the samples that are out of a point's reach, and counts them.
template <typename Visit>
int beyond_reach(const Layout& layout, Point halo, Point point, const Visit& visit) {
    int count = 0;
    for (int i = 0; i < layout.width * layout.height * layout.channels; ++i) {
        const Point at{i / layout.channels % layout.width, i / layout.channels / layout.width};
        if (std::abs(at.x - point.x) <= halo.x && std::abs(at.y - point.y) <= halo.y) continue;
        visit(at.x, at.y, i % layout.channels);
        ++count;
    }
    return count;
}

TEST_CASE("a very bright light adds no noise beyond its reach") {
    Random random(70);
    for (const int trial : some_of(24)) {
        const Options options = spectral_options(random);
        Image<float> night = random.image(random.integer(300, 700), 60, 1 + trial % 2);
        const bool black = trial % 3 == 0;
        for (float& sample : night.samples) sample = black ? 0 : 1e-3F * (1 + sample);
        Image<float> sunlit = night;
        const Point sun{random.integer(100, night.width - 100), random.integer(0, 59)};
        sunlit(sun.x, sun.y) = static_cast<float>(std::pow(10, random.real(2, 20)));
        CAPTURE(trial, options.radius, options.isa, sunlit(sun.x, sun.y));

        const Plan plan(Kernel::disc(), night.layout(), options);
        REQUIRE_THAT(plan.explain(), Catch::Contains("spectral passes"));
        const Image<float> with = blurred(sunlit, options);
        const Image<float> without = blurred(night, options);
        int moved = 0;
        const int seen = beyond_reach(night.layout(), plan.halo(), sun, [&](int x, int y, int c) {
            if (!(std::abs(with(x, y, c) - without(x, y, c)) <= 1e-3 * without(x, y, c))) ++moved;
        });
        CHECK(seen > 0);
        CHECK(moved == 0);
    }
}

TEST_CASE("a star field is right in its faintest parts, with stars on the borders too") {
    Random random(73);
    for (const int trial : some_of(8)) {
        Options options = spectral_options(random);
        options.radius = 0;
        Image<float> psf = random.image(2 * random.integer(5, 8) + 1, 2 * random.integer(5, 8) + 1);
        Image<double> taps(psf.width, psf.height);
        for (std::size_t i = 0; i < psf.samples.size(); ++i) {
            psf.samples[i] = psf.samples[std::min(i, psf.samples.size() - 1 - i)];
            taps.samples[i] = psf.samples[i];
        }
        Image<float> sky = random.image(random.integer(200, 500), 60, 1 + trial % 2);
        for (float& sample : sky.samples) sample = 1e-3F * (1 + sample);
        for (int i = 0; i < 30; ++i) {
            const int x = i < 2 ? i * (sky.width - 1) : random.integer(0, sky.width - 1);
            const int y = i % 5 == 4 ? i % 2 * 59 : random.integer(0, 59);
            sky(x, y, i % sky.channels) = static_cast<float>(std::pow(10, random.real(0, 9)));
        }
        CAPTURE(trial, options.isa, options.border);

        const Image<float> result = blurred(sky, options, Kernel::psf(psf.layout(), psf.view()));
        const Image<float> wanted = convolve(sky, taps, options.border);
        int wrong = 0;
        for (std::size_t i = 0; i < sky.samples.size(); ++i)
            wrong += std::abs(result.samples[i] / wanted.samples[i] - 1) <= 1e-3 ? 0 : 1;
        CHECK(wrong == 0);
    }
}

TEST_CASE("a non-negative kernel makes nothing negative, whatever the contrast") {
    Random random(71);
    for (const int trial : some_of(12)) {
        const Options options = spectral_options(random);
        Image<float> stars(random.integer(100, 500), 70);
        for (int i = 0; i < 6; ++i)
            stars(random.integer(0, stars.width - 1), random.integer(0, 69)) =
                static_cast<float>(std::pow(10, random.real(-6, 9)));
        CAPTURE(trial, options.radius, options.isa);
        const Image<float> result = blurred(stars, options, Kernel::named("disc-nonnegative"));
        CHECK(*std::min_element(result.samples.begin(), result.samples.end()) >= 0);
    }
}

TEST_CASE("8-bit alpha keeps its colour to the faintest code, and has none beyond its reach") {
    Random random(74);
    for (const int trial : some_of(6)) {
        const Options options = spectral_options(random);
        Image<std::uint8_t> image(400, 40, 4);
        const std::array<int, 4> ink = {250, 90, 0, 255};
        for (int i = 0; i < 4 * 40 * 40; ++i)
            image(100 + i / 4 % 40, i / 160, i % 4) = static_cast<std::uint8_t>(ink[i % 4]);
        Layout layout = image.layout();
        layout.format.alpha = Alpha::straight;
        CAPTURE(trial, options.radius, options.isa);

        const Image<std::uint8_t> result = blurred(image, layout, options);
        const int beyond = 140 + Plan(Kernel::disc(), layout, options).halo().x;
        int wrong = 0;
        for (int i = 0; i < 3 * 400 * 40; ++i) {
            const Point at{i / 3 % 400, i / 1200};
            const int colour = result(at.x, at.y, i % 3);
            if (result(at.x, at.y, 3) > 0 && std::abs(colour - ink[i % 3]) > 1) ++wrong;
            if (at.x >= beyond && colour != 0) ++wrong;
        }
        CHECK(wrong == 0);
    }
}

TEST_CASE("black stays black beside white, under a curve that is steep at black") {
    Random random(72);
    for (const int trial : some_of(8)) {
        const Options options = spectral_options(random);
        Image<std::uint16_t> image(400, 40);
        const Point light{200, 20};
        image(light.x, light.y) = 65535;
        Layout layout = image.layout();
        layout.format.transfer = Transfer::gamma(random.real(2, 3));
        CAPTURE(trial, options.radius, options.isa);

        const Image<std::uint16_t> result = blurred(image, layout, options);
        int lit = 0;
        beyond_reach(layout, Plan(Kernel::disc(), layout, options).halo(), light,
                     [&](int x, int y, int c) { lit += result(x, y, c); });
        CHECK(result(light.x, light.y) > 0);
        CHECK(lit == 0);
    }
}

}  // namespace
}  // namespace phasorblur::test
