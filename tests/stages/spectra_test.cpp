// The spectral and Fourier passes by themselves, with taps that have no symmetry.
#include "engine/passes/spectra.hpp"

#include <catch2/catch.hpp>

#include "fence.hpp"
#include "machine/instruction_sets.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

TapGrid lopsided_taps(test::Random& random, Point half) {
    TapGrid taps(half);
    for (int j = -half.y; j <= half.y; ++j) {
        for (int i = -half.x; i <= half.x; ++i)
            taps.at(i, j) = static_cast<float>(random.real(0.1, 1) / taps.width() / taps.height());
    }
    return taps;
}

/// The part of the convolution that needs no border, a band at a time.
test::Image<float> run_passes(Arena& arena, const Passes& passes, const test::Image<float>& image,
                              int band_rows) {
    const Range columns{passes.half_width, image.width - passes.half_width};
    const Range rows{passes.half_height, image.height - passes.half_height};
    const Ring input(arena, band_rows + passes.revisited_rows(), passes.reads(columns), 1);
    PassStage& stage = *passes.lay_out(arena, {columns, columns, rows.size(), band_rows, 1});
    input.clear_all();
    stage.start(rows);

    test::Image<float> result(columns.size(), rows.size());
    for (int top = 0; top < image.height; top += band_rows) {
        const Range band{top, std::min(top + band_rows, image.height)};
        std::array<Slot, most_band_rows> slots{};
        input.list_slots(band, band, slots.data());
        for (int i = 0; i < band.size(); ++i)
            std::copy_n(&image.samples[(top + i) * image.width], image.width,
                        input.at(0, slots[i]));
        stage.add(input, slots.data(), band.size(), {});
        for (; stage.finished().size() > 0; stage.release_row()) {
            const Index y = stage.finished().begin;
            std::copy_n(stage.ring().at(columns.begin, stage.ring().slot(y)), columns.size(),
                        &result(0, static_cast<int>(y - rows.begin)));
        }
    }
    return result;
}

/// The largest, each over the right value.
double largest_relative_error(const test::Image<float>& result, const test::Image<float>& image,
                              const TapGrid& taps) {
    double largest = 0;
    for (int y = 0; y < result.height; ++y) {
        for (int x = 0; x < result.width; ++x) {
            double sum = 0;
            for (int k = 0; k < taps.width() * taps.height(); ++k) {
                const Point at{k % taps.width(), k / taps.width()};
                sum += 1.0 * taps.at(at.x - taps.half().x, at.y - taps.half().y) *
                       image(x + at.x, y + at.y);
            }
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
            for (const bool sunlit : {false, true}) {
                const Point half{random.integer(1, 9), random.integer(0, 4)};
                const Segments segments{static_cast<int>(i), transform_lengths[i] - 2 * half.x};
                const int width = random.integer(1, 3 * segments.length());
                const TapGrid taps = lopsided_taps(random, half);
                test::Image<float> image = random.image(width + 2 * half.x, 2 * half.y + 19);
                for (float& sample : image.samples) sample += 1;
                if (sunlit) image(random.integer(0, width), random.integer(0, 18)) = 1e12F;
                const int band_rows = random.integer(1, 12);
                CAPTURE(isa, segments.length(), width, sunlit, half.x, half.y, band_rows);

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
        for (const int trial : test::some_of(24 * middle_radices.size())) {
            const int radix = trial / 24;
            const int height = middle_radices[radix] << (trial % 4 < 2 ? 2 : 4);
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
