// Measurements: missing samples, signed ones, and rounding without bands.
#include <catch2/catch.hpp>

#include <numeric>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

template <typename T>
Layout layout_with_mark(const Image<T>& image, Sample sample, double no_data) {
    Layout layout = image.layout();
    layout.format = {sample, Alpha::none, Transfer::linear()};
    layout.format.no_data = no_data;
    return layout;
}

Options skipping(Options options) {
    options.missing = Missing::skip;
    return options;
}

TEST_CASE("a sample is the weighted mean of those that are there, and missing ones stay so") {
    Random random(110);
    for (const int trial : some_of(30)) {
        Image<float> image =
            random.image(random.integer(20, 200), random.integer(20, 70), random.integer(1, 4));
        Image<float> there = image;
        Image<float> gappy = image;
        for (std::size_t i = 0; i < image.samples.size(); ++i) {
            there.samples[i] = random.integer(0, 3) == 0 ? 0 : 1;
            image.samples[i] *= there.samples[i];
            if (there.samples[i] == 0)
                gappy.samples[i] = std::array{NAN, INFINITY, -9999.0F}[i % 3];
        }
        Options options{std::exp(random.real(0, 4)), 1, random.border()};
        options.threads = random.integer(1, 3);
        CAPTURE(trial, options.radius, options.border);
        const Image<float> sums = blurred(image, options);
        const Image<float> weights = blurred(there, options);
        for (std::size_t i = 0; i < image.samples.size(); ++i)
            image.samples[i] = there.samples[i] == 0 ? -9999 : sums.samples[i] / weights.samples[i];
        const Layout layout = layout_with_mark(image, Sample::f32, -9999);
        CHECK(largest_difference(blurred(gappy, layout, skipping(options)), image) < 1e-4);
        CHECK(largest_difference(blurred(gappy, layout, options), sums) < 1e-6);
    }
}

TEST_CASE("sparse samples are averaged in an image that is smaller than the kernel") {
    const Point size = GENERATE(Point{200, 1}, Point{1, 200}, Point{200, 2}, Point{6, 6});
    const Border border = GENERATE(Border::clamp, Border::mirror, Border::zero, Border::wrap);
    const bool exact = GENERATE(false, true);
    Image<float> image(size.x, size.y, 1, NAN);
    const int middle = size.x * (size.y / 2) + size.x / 2;
    image.samples[middle - 1] = 1;
    image.samples[middle] = 3;
    for (const Kernel& kernel : {Kernel::disc(), Kernel::aperture({6})}) {
        CAPTURE(size.x, size.y, border, exact, kernel.definition().name);
        const Image<float> result = blurred(image, skipping({20, 1, border, exact}), kernel);
        CHECK(result.samples[middle] == Approx(2).margin(0.1));
    }
}

TEST_CASE("a flat field stays flat beside missing samples, with any kernel") {
    Image<float> heights(300, 90, 1, NAN);
    for (int i = 0; i < 100 * 90; ++i) heights(i % 100, i / 100) = 500;
    heights(250, 40) = 500;  // an island
    for (const Kernel& kernel : {Kernel::disc(), Kernel::named("ring"), Kernel::aperture({3})}) {
        for (const double radius : {0.0, 6.0, 70.0}) {
            CAPTURE(kernel.definition().name, radius);
            const Image<float> result =
                blurred(heights, skipping({radius, 1, Border::zero}), kernel);
            CHECK(std::equal(result.samples.begin(), result.samples.end(), heights.samples.begin(),
                             [](float got, float was) {
                                 return std::isnan(was) ? std::isnan(got)
                                                        : std::abs(got - was) < 0.5;
                             }));
        }
    }
}

TEST_CASE("signed samples are linear, and no result falls on the no-data value") {
    Image<std::int16_t> step(64, 3, 1, 300);
    for (int i = 0; i < 32 * 3; ++i) step(i % 32, i / 32) = -300;
    step(0, 0) = -32768;
    step(63, 0) = 32767;
    Layout layout = step.layout();
    layout.format.sample = Sample::i16;
    CHECK(blurred(step, layout, {}).samples == step.samples);
    const Image<std::int16_t> smooth = blurred(step, layout, {8});
    CHECK((smooth(12, 1) == -300 && smooth(31, 1) == -smooth(32, 1) && smooth(32, 1) < 50));

    for (int x = 0; x < 64 * 3; ++x) step.samples[x] = x % 2 == 0 ? -1 : 1;
    step(5, 1) = 0;
    const Image<std::int16_t> marked =
        blurred(step, layout_with_mark(step, Sample::i16, 0), skipping({5}));
    CHECK(marked(5, 1) == 0);
    CHECK(std::count(marked.samples.begin(), marked.samples.end(), 0) == 1);
}

TEST_CASE("8-bit RGB is missing only where all three colours are") {
    Image<std::uint8_t> image(9, 1, 3);
    for (int x = 1; x < 9; ++x) image(x, 0, 0) = 200;
    const Image<std::uint8_t> result =
        blurred(image, layout_with_mark(image, Sample::u8, 0), skipping({3}));
    CHECK((result(0, 0, 0) == 0 && result(1, 0, 0) == 200));
}

TEST_CASE("dither keeps a mean between codes, spares whole codes, and is the same in tiles") {
    const Image<float> level(128, 128, 1, 100.3F / 255);
    Layout layout = level.layout();
    layout.output_format = Format{Sample::u8, Alpha::none, Transfer::linear()};
    Options options{4};
    options.dither = true;
    const Plan plan(Kernel::disc(), layout, options);
    Image<std::uint8_t> whole(128, 128);
    plan.run(level.view(), whole.view());
    const auto ups = std::count(whole.samples.begin(), whole.samples.end(), 101);
    CHECK(ups / 16384.0 == Approx(0.3).margin(0.01));
    CHECK(std::count(whole.samples.begin(), whole.samples.end(), 100) == 16384 - ups);

    Image<std::uint8_t> tile(50, 30);
    plan.run_tile(level.view(), {}, tile.view(), {37, 11});
    CHECK(largest_difference(tile, whole, {37, 11}) == 0);

    for (int code = 0; code < 256; ++code) {
        const Image<std::uint8_t> flat(70, 70, 3, code);
        options.missing = code % 2 == 0 ? Missing::zero : Missing::skip;
        CAPTURE(code);
        CHECK((blurred(flat, options).samples == flat.samples));
    }
}

TEST_CASE("dithered sRGB has the right mean at every level") {
    Options options{0};
    options.dither = true;
    for (double wanted = 0.3; wanted < 255; wanted += 2.37) {
        const Image<float> level(64, 64, 1, static_cast<float>(srgb_to_light(wanted / 255)));
        Layout layout = level.layout();
        layout.output_format = Format{Sample::u8};
        Image<std::uint8_t> codes(64, 64);
        Plan(Kernel::disc(), layout, options).run(level.view(), codes.view());
        CHECK(std::accumulate(codes.samples.begin(), codes.samples.end(), 0.0) / 4096 ==
              Approx(wanted).margin(0.02));
    }
}

TEST_CASE("floats are accurate down to the least peak, and are reported below it") {
    Image<float> point(130, 130);
    point(65, 65) = 1;
    Image<float> faint = point;
    faint(65, 65) = 1.01 * least_peak;
    for (const Kernel& kernel : {Kernel::disc(), Kernel::aperture({6})}) {
        const Image<float> wanted = blurred(point, {50}, kernel);
        Image<float> got = blurred(faint, {50}, kernel);
        for (float& sample : got.samples) sample /= faint(65, 65);
        CHECK(largest_difference(got, wanted) < 2e-5 * wanted(65, 65));
    }

    // Alpha, gaps and no-data are no light.
    Image<float> image(70, 9, 2);
    for (int x = 0; x < 70 * 9; ++x) image.samples[2 * x + 1] = 1;
    image(0, 0) = INFINITY;
    image(1, 0) = -9999;
    Layout layout = layout_with_mark(image, Sample::f32, -9999);
    layout.format.alpha = Alpha::premultiplied;
    const Plan plan(Kernel::disc(), layout, {2});
    Stream stream(plan);
    Image<float> result = image;
    for (const float peak : {1e-21F, 0.0F, -1e-40F, 2e-20F}) {
        CAPTURE(peak);
        image(69, 8) = peak;
        const bool wanted = peak != 0 && peak < least_peak;
        CHECK(plan.run(image.view(), result.view()).too_faint == wanted);
        CHECK(stream.run(image.view(), result.view()).too_faint == wanted);
    }
}

TEST_CASE("floats follow a curve if they are said to") {
    const Image<float> grey(9, 9, 1, 0.5F);
    Layout layout = grey.layout();
    layout.format.curved_floats = true;
    CHECK(blurred(grey, layout, {2})(4, 4) == Approx(0.5).margin(1e-4));
    layout.output_format = Format{};
    CHECK(blurred(grey, layout, {2})(4, 4) == Approx(srgb_to_light(0.5)).margin(1e-4));
}

}  // namespace
}  // namespace phasorblur::test
