// The spectral and Fourier passes by themselves.
#include "engine/passes/spectra.hpp"

#include <catch2/catch.hpp>

#include "fence.hpp"
#include "machine/instruction_sets.hpp"
#include "run_passes.hpp"

namespace phasorblur::detail {
namespace {

/// Makes the taps the same to left and right, and with `down` above and below too.
void mirror(TapGrid& taps, bool down) {
    for (int j = -taps.half().y; j <= taps.half().y; ++j) {
        for (int i = -taps.half().x; i <= taps.half().x; ++i)
            taps.at(i, j) = taps.at(-std::abs(i), down ? -std::abs(j) : j);
    }
}

/// The largest, each over the right value.
double largest_relative_error(const test::Image<float>& result, const test::Image<float>& image,
                              const TapGrid& taps) {
    double largest = 0;
    for (int y = 0; y < result.height; ++y) {
        for (int x = 0; x < result.width; ++x) {
            double sum = 0;
            each_product(taps, image, {x, y},
                         [&](double tap, double sample) { sum += tap * sample; });
            const double error = std::abs(result(x, y) / sum - 1);
            if (!(error <= largest)) largest = std::isnan(error) ? HUGE_VAL : error;
        }
    }
    return largest;
}

TEST_CASE("the spectral passes take any real taps, at every length") {
    test::Random random(62);
    for (const std::string& isa : instruction_sets()) {
        for (std::size_t i = 0; i < transform_lengths.size(); ++i) {
            for (const int trial : test::some_of(6)) {
                const bool sunlit = trial % 2 == 1;
                const Point half{random.integer(1, 9), random.integer(0, 7)};
                const Segments segments{static_cast<int>(i), transform_lengths[i] - 2 * half.x};
                const int width = random.integer(1, 3 * segments.length());
                TapGrid taps = lopsided_taps(random, half);
                if (trial >= 2) mirror(taps, trial >= 4);
                test::Image<float> image = random.image(width + 2 * half.x, 2 * half.y + 19);
                for (float& sample : image.samples) sample += 1;
                if (sunlit) image(random.integer(0, width), random.integer(0, 18)) = 1e12F;
                const int band_rows = random.integer(1, 12);
                CAPTURE(isa, segments.length(), width, trial, half.x, half.y, band_rows);

                const Boxed<Passes> passes = make_spectral_passes_for(
                    taps, segments, {pipelines_for(isa), width, sunlit, 19});
                test::run_fenced([&](Arena& arena) {
                    const test::Image<float> result =
                        run_passes(arena, *test::fenced_copy(passes), image, band_rows);
                    CHECK(largest_relative_error(result, image, taps) < (sunlit ? 1e-3 : 2e-6));
                });
            }
        }
    }
}

TEST_CASE("the Fourier passes take any real taps, at every height") {
    test::Random random(63);
    for (const std::string& isa : instruction_sets()) {
        for (const int trial : test::some_of(24 * radices.size())) {
            const int radix = trial / 24;
            const int height = radices[radix] << (trial % 4 < 2 ? 2 : 4);
            const bool sunlit = trial % 2 == 0;
            const Point half{random.integer(1, 9), random.integer(1, std::min(9, height / 2 - 1))};
            const int transform = random.integer(0, 1);
            const Segments across{transform, transform_lengths[transform] - 2 * half.x};
            const Point size{random.integer(1, 300), random.integer(1, 2 * height)};
            const TapGrid taps = lopsided_taps(random, half);
            test::Image<float> image = random.image(size.x + 2 * half.x, size.y + 2 * half.y);
            for (float& sample : image.samples) sample += 1;
            if (sunlit) image(random.integer(0, size.x), random.integer(0, size.y - 1)) = 1e12F;
            const int band_rows = random.integer(1, 12);
            CAPTURE(isa, height, size.x, size.y, sunlit, half.x, half.y, band_rows);

            const Boxed<Passes> passes = make_fourier_passes_for(
                taps, {across, radix, height, random.integer(1, 2 * height)},
                {pipelines_for(isa), size.x, sunlit, size.y});
            test::run_fenced([&](Arena& arena) {
                const test::Image<float> result =
                    run_passes(arena, *test::fenced_copy(passes), image, band_rows);
                CHECK(largest_relative_error(result, image, taps) < (sunlit ? 1e-3 : 2e-6));
            });
        }
    }
}

}  // namespace
}  // namespace phasorblur::detail
