// The passes that transform are accurate beside bright light, and seldom need their slow ways to
// be.
#include <catch2/catch.hpp>

#include "engine/passes/spectra.hpp"
#include "fence.hpp"
#include "machine/instruction_sets.hpp"
#include "run_passes.hpp"

namespace phasorblur::detail {
namespace {

enum class Scene { stars, stars_on_black, lamps, signed_noise, window, window_on_black, count };

/// A window is too large for spikes, and has a modest light beside it.
test::Image<float> paint(Scene scene, Point size, test::Random& random) {
    test::Image<float> image = random.image(size.x, size.y);
    const bool black = scene == Scene::stars_on_black || scene == Scene::window_on_black;
    for (float& sample : image.samples)
        sample = black ? 0 : scene == Scene::signed_noise ? sample - 0.5F : (1 + sample) / 1000;
    const auto light = [&](Point corner, Point extent, double level) {
        for (int y = corner.y; y < std::min(size.y, corner.y + extent.y); ++y) {
            for (int x = corner.x; x < std::min(size.x, corner.x + extent.x); ++x)
                image(x, y) = static_cast<float>(level * random.real(0.5, 1));
        }
    };
    const auto anywhere = [&] {
        return Point{random.integer(0, size.x - 1), random.integer(0, size.y - 1)};
    };
    if (scene == Scene::stars || scene == Scene::stars_on_black) {
        for (int i = 0; i < size.x * size.y / 1000; ++i)
            light(anywhere(), {1, 1}, std::pow(10, random.real(0, 9)));
    } else if (scene == Scene::lamps) {
        for (int i = 0; i < 2; ++i) light({i * size.x / 2 + 30, anywhere().y}, {11, 3}, 1e6);
    } else if (scene != Scene::signed_noise) {
        light({0, 0}, {size.x / 3, size.y / 2}, 1e7);
        light({size.x / 2, size.y / 3}, {1, 1}, 1e3);
    }
    return image;
}

/// Counts the results whose errors exceed a thousandth of the magnitudes that they sum, plus
/// `share` of the brightest sample in their reach.
int wrong_results(const test::Image<float>& result, const test::Image<float>& image,
                  const TapGrid& taps, double share) {
    int wrong = 0;
    for (int i = 0; i < result.width * result.height; ++i) {
        double sum = 0;
        double magnitudes = 0;
        double brightest = 0;
        each_product(taps, image, {i % result.width, i / result.width},
                     [&](double tap, double sample) {
                         sum += tap * sample;
                         magnitudes += std::abs(tap * sample);
                         brightest = std::max(brightest, std::abs(sample));
                     });
        if (!(std::abs(result.samples[i] - sum) <= 1e-3 * magnitudes + share * brightest)) ++wrong;
    }
    return wrong;
}

Boxed<Passes> passes_for(const TapGrid& taps, bool fourier, const PassSetting& setting) {
    const Segments segments{2, transform_lengths[2] - 2 * taps.half().x};
    return fourier ? make_fourier_passes_for(taps, {segments, 2, 64, 64}, setting)
                   : make_spectral_passes_for(taps, segments, setting);
}

constexpr int scenes = static_cast<int>(Scene::count);

TEST_CASE("each result is as accurate as the light in its own reach allows") {
    test::Random random(64);
    for (const std::string& isa : instruction_sets()) {
        for (const int trial : test::some_of(4 * scenes)) {
            const bool fourier = trial % 2 == 1;
            const bool low_memory = trial / 2 % 2 == 1;
            const TapGrid taps =
                lopsided_taps(random, {random.integer(4, 9), random.integer(1, 8)});
            const Point size{random.integer(300, 600), random.integer(40, 70)};
            const test::Image<float> image = paint(static_cast<Scene>(trial / 4), size, random);
            const int band_rows = random.integer(1, 12);
            CAPTURE(isa, trial, size.x, size.y, taps.half().x, taps.half().y, band_rows);

            const Boxed<Passes> passes =
                passes_for(taps, fourier, {pipelines_for(isa), size.x, true, size.y, low_memory});
            test::run_fenced([&](Arena& arena) {
                const test::Image<float> result =
                    run_passes(arena, *test::fenced_copy(passes), image, band_rows);
                CHECK(wrong_results(result, image, taps, fourier ? 1e-6 : 0) == 0);
            });
        }
    }
}

int slow_calls = 0;

TEST_CASE(
    "small lights and signed data need no slow mending, and black needs it only beside light") {
    // The results are not looked at, so these only count.
    Pipelines counting = pipelines_for("");
    using Table = Pipelines::Buffer;
    counting.recompute_faint.fill(
        [](Table, Table, Table, float, Table, Table) { return ++slow_calls; });
    counting.take_if_near = [](Table, float, Table, Table) { return ++slow_calls; };

    test::Random random(65);
    const Point size{900, 200};
    const TapGrid taps = lopsided_taps(random, {12, 12});
    const auto calls_for = [&](Scene scene, bool fourier) {
        const Boxed<Passes> passes = passes_for(taps, fourier, {counting, size.x, true, size.y});
        const test::Image<float> image = paint(scene, size, random);
        test::run_fenced([&](Arena& arena) {
            slow_calls = 0;
            run_passes(arena, *passes, image, 8);
        });
        return slow_calls;
    };
    for (const bool fourier : {false, true}) {
        for (const Scene scene :
             {Scene::stars, Scene::stars_on_black, Scene::lamps, Scene::signed_noise}) {
            CAPTURE(fourier, scene);
            CHECK(calls_for(scene, fourier) == 0);
        }
    }
    CHECK(calls_for(Scene::window, true) > 0);
    CHECK(calls_for(Scene::window_on_black, false) * 2 < calls_for(Scene::window, false));
}

}  // namespace
}  // namespace phasorblur::detail
