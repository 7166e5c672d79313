// Apertures and point spread functions draw what they are given.
#include <catch2/catch.hpp>

#include "frame.hpp"

namespace phasorblur::test {
namespace {

constexpr double half_turn = 3.14159265358979323846;

/// What a point of light in the middle of a black square becomes. `shift` moves both.
Image<float> drawn(const Kernel& kernel, Options options, int half, Point shift = {}) {
    Image<float> night(2 * half + 1 + shift.x, 2 * half + 1 + shift.y);
    night(half + shift.x, half + shift.y) = 1;
    options.border = Border::zero;
    return blurred(night, options, kernel);
}

float peak_of(const Image<float>& image) {
    return *std::max_element(image.samples.begin(), image.samples.end());
}

/// The share of a pixel that lies in a polygon of the circle's area, by points on a slanted grid.
double share_in_polygon(int blades, double degrees, double radius, int x, int y) {
    const double apothem = radius * std::sqrt(half_turn / blades / std::tan(half_turn / blades));
    constexpr int points = 610;
    int inside = 0;
    for (int i = 0; i < points; ++i) {
        const double u = x - 0.5 + (i + 0.5) / points;
        const double v = y - 0.5 + (i * 377 % points + 0.5) / points;
        const double from_corner = std::atan2(-u, -v) - degrees * half_turn / 180;
        const double off = std::remainder(from_corner - half_turn / blades, 2 * half_turn / blades);
        inside += std::hypot(u, v) * std::cos(off) < apothem ? 1 : 0;
    }
    return 1.0 * inside / points;
}

/// Those of `convolve`, which draw a point spread function as given.
Image<double> taps_for(const Image<float>& psf, int channel) {
    Image<double> taps(psf.width / 2 * 2 + 1, psf.height / 2 * 2 + 1);
    for (int y = 0; y < psf.height; ++y) {
        for (int x = 0; x < psf.width; ++x)
            taps(taps.width - 1 - x, taps.height - 1 - y) = psf(x, y, channel);
    }
    return taps;
}

TEST_CASE("a polygon has the circle's area and a corner up, and rotates anticlockwise") {
    Random random(100);
    for (const int trial : some_of(8)) {
        const Aperture aperture{3 + trial, trial % 2 * random.real(-180, 180), 0, 0};
        const double radius = random.real(1, 7);
        CAPTURE(aperture.blades, aperture.rotation, radius);
        const Image<float> taps = drawn(Kernel::aperture(aperture), {radius}, 12);
        double worst = 0;
        for (int i = 0; i < 25 * 25; ++i) {
            const double share = share_in_polygon(aperture.blades, aperture.rotation, radius,
                                                  i % 25 - 12, i / 25 - 12);
            worst =
                std::max(worst, std::abs(taps.samples[i] * half_turn * radius * radius - share));
        }
        CHECK(worst < 0.01);
    }
}

TEST_CASE("round blades are the circle, and softness adds its Gaussian's variance") {
    const Options exact{20, 1.5, Border::zero, true};
    const Image<float> hard = drawn(Kernel::aperture({0, 0, 0, 0}), exact, 60);
    CHECK(largest_difference(drawn(Kernel::aperture({5, 10, 1, 0}), exact, 60), hard) <
          2e-3 * peak_of(hard));
    const auto variance = [](const Image<float>& taps, bool across) {
        double sum = 0;
        for (int i = 0; i < 121 * 121; ++i)
            sum += taps.samples[i] * std::pow((across ? i % 121 : i / 121) - 60, 2);
        return sum;
    };
    const Image<float> soft = drawn(Kernel::aperture({0, 0, 0, 0.5}), exact, 60);
    CHECK(variance(hard, true) == Approx(30 * 30 / 4.0 + 1.0 / 12).epsilon(1e-3));
    CHECK(variance(soft, false) - variance(hard, false) == Approx(2 * 2).epsilon(0.01));
    CHECK(variance(soft, true) - variance(hard, true) == Approx(3 * 3).epsilon(0.01));
}

TEST_CASE("a default aperture is within 1% of the exact one anywhere, and never negative") {
    Random random(101);
    for (const int trial : some_of(40)) {
        const Aperture aperture = random.aperture();
        Options options{std::exp(random.real(-1, 4.7)), std::exp(random.real(-0.4, 0.4))};
        const Point shift{random.integer(0, 9), random.integer(0, 9)};
        CAPTURE(trial, aperture.blades, aperture.softness, options.radius);
        const int half = static_cast<int>(2.6 * options.radius) + 3;
        const Image<float> quick = drawn(Kernel::aperture(aperture), options, half, shift);
        options.exact = true;
        const Image<float> exact = drawn(Kernel::aperture(aperture), options, half, shift);
        CHECK(largest_difference(quick, exact) <= 0.01 * peak_of(exact));
        CHECK(*std::min_element(quick.samples.begin(), quick.samples.end()) >= 0);
        CHECK(*std::min_element(exact.samples.begin(), exact.samples.end()) >= 0);
    }
}

TEST_CASE("a picture is its luminance times its alpha, twice the radius high") {
    Image<std::uint8_t> picture(2, 2, 4, 255);
    picture(1, 0, 3) = 51;
    picture(0, 1, 1) = 0;
    picture(1, 1, 3) = 0;
    Layout layout = picture.layout();
    layout.format.alpha = Alpha::straight;
    const auto draw = [&](double degrees) {
        return drawn(Kernel::aperture(layout, picture.view(), {0, degrees, 0, 0}),
                     {10, 1, Border::zero, true}, 20);
    };
    const Image<float> upright = draw(0);
    const float white = upright(15, 15);
    CHECK(white == Approx(1 / (100 * (1 + 0.2 + 0.2848))).epsilon(1e-3));
    CHECK(upright(25, 15) == Approx(0.2 * white).epsilon(1e-3));
    CHECK(upright(15, 25) == Approx(0.2848 * white).epsilon(1e-3));
    CHECK(upright(25, 25) == Approx(0).margin(1e-3 * white));
    CHECK(draw(90)(15, 25) == Approx(white).epsilon(1e-3));
    CHECK(draw(45)(13, 20) == Approx(white).epsilon(0.01));
}

TEST_CASE("a point spread function is true convolution, odd or even, and for each colour") {
    Random random(102);
    for (const int trial : some_of(40)) {
        const int most = trial % 4 == 0 ? 70 : 14;
        Image<float> psf =
            random.image(random.integer(1, most), random.integer(1, most), trial % 3 == 0 ? 3 : 1);
        for (std::size_t i = 3; i < psf.samples.size(); ++i) psf.samples[i] -= 0.1F;
        const Image<float> image = random.image(random.integer(1, 150), random.integer(1, 60), 3);
        const Options options{0, 1, random.border()};
        CAPTURE(trial, psf.width, psf.height, image.width, image.height, options.border);
        const Image<float> result = blurred(image, options, Kernel::psf(psf.layout(), psf.view()));
        const int channel = random.integer(0, 2);
        const Image<float> wanted =
            convolve(image, taps_for(psf, channel % psf.channels), options.border);
        double worst = 0;
        for (std::size_t i = channel; i < result.samples.size(); i += 3)
            worst = std::max<double>(worst, std::abs(result.samples[i] - wanted.samples[i]));
        CHECK(worst < 2e-5);
    }
}

TEST_CASE("the largest point spread function works", "[.thorough]") {
    Image<float> psf(max_psf_size, max_psf_size);
    psf(0, 0) = 3;
    psf(2048, 1030) = 1;
    const Image<float> image = Random(103).image(1100, 1100);
    const Image<float> result =
        blurred(image, {0, 1, Border::zero}, Kernel::psf(psf.layout(), psf.view()));
    CHECK(result(5, 7) == Approx(0.75 * image(1029, 1031)).margin(2e-5));
    CHECK(result(1050, 700) == Approx(0.25 * image(26, 694)).margin(2e-5));
}

TEST_CASE("a very bright light adds no noise beyond a large shape's reach") {
    Random random(104);
    for (const int trial : some_of(6)) {
        const Kernel kernel = Kernel::aperture(random.aperture());
        const Options options{random.real(20, 60)};
        Image<float> night = random.image(500, 150);
        for (float& sample : night.samples) sample += 1;
        const Image<float> without = blurred(night, options, kernel);
        night(20, 70) = 1e10F;
        const Image<float> with = blurred(night, options, kernel);
        const int beyond = 21 + Plan(kernel, night.layout(), options).halo().x;
        double worst = 0;
        for (int i = 0; i < 500 * 150; ++i) {
            if (i % 500 >= beyond)
                worst = std::max(worst, std::abs(with.samples[i] / without.samples[i] - 1.0));
        }
        CAPTURE(trial, options.radius, beyond);
        CHECK((beyond < 400 && worst < 1e-3));
    }
}

TEST_CASE("a stream of a large shape holds and delays few rows, and agrees with a whole run") {
    Random random(106);
    for (const int trial : some_of(12)) {
        const int half = random.integer(16, 90);
        const Image<float> psf = random.image(2 * half + 1, 2 * half + 1);
        const bool drawn = trial % 3 != 0;
        const Kernel kernel =
            drawn ? Kernel::aperture(random.aperture()) : Kernel::psf(psf.layout(), psf.view());
        const Options options{drawn ? 1.0 * half : 0};
        CAPTURE(trial, half);

        const Plan video(kernel, {3840, unknown_height, 3, {Sample::u8}}, options);
        const int kernel_rows = 2 * video.halo().y + 1;
        CHECK(video.delay_rows() < kernel_rows + 100);
        CHECK(video.bytes() < (2.5 * kernel_rows + 100) * 3840 * 3 * sizeof(float));

        Image<float> image = random.image(300, 400);
        const Plan plan(kernel, image.layout(), options);
        const Image<float> whole = blurred(image, options, kernel);
        Stream(plan).run(image.view(), image.view());
        CHECK(largest_difference(image, whole) < 1e-6);
    }
}

TEST_CASE("a point spread function moves YUV's luma and chroma together") {
    Image<float> psf(9, 5);
    psf(8, 0) = 1;  // four pixels to the right, and two up
    for (const Transfer& transfer : {Transfer::srgb(), Transfer::linear()}) {
        const Layout layout{40, 20, 3, video_test::yuv_format(8, 0, {}, transfer)};
        video_test::Frame input(layout, video_test::Packing::nv12);
        const video_test::Frame output(layout, video_test::Packing::i420);
        const auto lit = [](int plane, int x, int y) {
            const int cell = plane == 0 ? 1 : 2;
            return x * cell >= 16 && y * cell >= 10 ? 140 : 120;
        };
        input.each([&](int plane, int x, int y) { input.set(plane, x, y, lit(plane, x, y)); });
        Plan(Kernel::psf(psf.layout(), psf.view()), layout, {}).run(input.view, output.view);
        CHECK(output.distance([&](int plane, int x, int y) {
            return plane == 0 ? lit(0, x - 4, y + 2) : lit(plane, x - 2, y + 1);
        }) == 0);
    }
}

TEST_CASE("shapes that cannot work are refused by name") {
    using Catch::Contains;
    const auto psf_of = [](std::vector<float> taps) {
        const int width = static_cast<int>(taps.size());
        return Kernel::psf({width, 1}, ConstView::planar(taps.data(), width, 1, Sample::f32));
    };
    CHECK_THROWS_WITH(psf_of({0, 0}), Contains("empty"));
    CHECK_THROWS_WITH(psf_of({1, -1}), Contains("sums to 0"));
    CHECK_THROWS_WITH(psf_of({1, NAN}), Contains("NaN"));
    CHECK_THROWS_WITH(psf_of(std::vector<float>(2050, 1)), Contains("from 1 to 2049"));
    CHECK_THROWS_WITH(Plan(psf_of({1, 2}), {9, 9}, {3}), Contains("no radius"));
    CHECK_THROWS_WITH(Kernel::aperture({2}), Contains("blades"));
    CHECK_THROWS_WITH(Kernel::aperture({5, 0, 0, NAN}), Contains("softness"));
    const Image<float> black(3, 3);
    CHECK_THROWS_WITH(Kernel::aperture(black.layout(), black.view()), Contains("empty"));
    CHECK_THROWS_WITH(Plan(Kernel::aperture({0, 0, 0, 0}), {9, 9}, {2000}),
                      Contains("at most 1024"));
    CHECK_THROWS_WITH(Kernel::aperture().taps(3), Contains("not an aperture"));
    Options on_gpu{3};
    on_gpu.device = "opencl";
    CHECK_THROWS_WITH(Plan(Kernel::aperture(), {9, 9}, on_gpu), Contains("not an aperture"));
}

}  // namespace
}  // namespace phasorblur::test
