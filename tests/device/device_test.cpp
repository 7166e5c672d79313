// GPUs make the same pictures as the processor. PHASORBLUR_TEST_DEVICE names the one to test, which
// must be there.
#include <catch2/catch.hpp>

#include <array>
#include <limits>

#include "bench/meter.hpp"
#include "frame.hpp"

namespace phasorblur::test {
namespace {

Options on_device(Options options) {
    options = on_test_device(options);
    REQUIRE(options.device != "cpu");
    return options;
}

TEST_CASE("the device is listed, and is the one that runs") {
    const Options options = on_device({3});
    CHECK_THAT(devices(), Catch::VectorContains(options.device));
    const Plan plan(Kernel::disc(), {8, 8}, options);
    CHECK(plan.device() == options.device);
    CHECK_THAT(plan.explain(), Catch::Contains(options.device));
    CHECK_THAT(plan.explain(),
               Catch::Contains("\"tile\"") && !Catch::Contains(instruction_sets().front()));
}

TEST_CASE("exact plans on a device are the 2-D convolution") {
    Random random(40);
    for (int trial = 0; trial < 40; ++trial) {
        const Kernel kernel = Kernel::disc(random.integer(1, 10));
        const Image<float> image =
            random.image(random.integer(1, 90), random.integer(1, 70), random.integer(1, 2));
        const Options options{std::exp(random.real(0, 3.6)), random.real(0.6, 1.5),
                              static_cast<Border>(trial % 4), true};
        CAPTURE(trial, image.width, image.height, options.radius);
        const Image<float> wanted =
            convolve(image, exact_taps(kernel, options.radius, options.aspect), options.border);
        CHECK(largest_difference(blurred(image, on_device(options), kernel), wanted) <= 2e-5);
    }
}

TEST_CASE("default plans at full rate on a device draw the reference's taps round a point") {
    Random random(47);
    for (int trial = 0; trial < 24; ++trial) {
        const Kernel kernel = Kernel::disc(random.integer(3, 7));
        const Options options{random.real(0.5, 9), random.real(0.7, 1.3),
                              static_cast<Border>(trial % 4)};
        CAPTURE(trial, options.radius);
        Image<float> point(60, 290);
        point(random.integer(20, 40), random.integer(240, 270)) = 1;  // Near a band's end.
        REQUIRE_THAT(Plan(kernel, point.layout(), on_device(options)).explain(),
                     !Catch::Contains("decimate"));
        const Image<float> wanted =
            convolve(point, exact_taps(kernel, options.radius, options.aspect), options.border);
        const double peak = *std::max_element(wanted.samples.begin(), wanted.samples.end());
        CHECK(largest_difference(blurred(point, on_device(options), kernel), wanted) <=
              2 * *kernel.definition().ripple * peak);
    }
}

TEST_CASE("very wide and very tall images are partitioned, and still match the convolution") {
    for (const Point size : {Point{9001, 5}, Point{3, 70001}}) {
        const Image<float> image = Random(48).image(size.x, size.y);
        const Options options{2.5, 1, Border::wrap_x, true};
        const Image<float> wanted =
            convolve(image, exact_taps(Kernel::disc(), 2.5), options.border);
        CHECK(largest_difference(blurred(image, on_device(options)), wanted) <= 2e-5);
    }
}

TEST_CASE("after its first frame a stream allocates nothing, and uploads only pixels") {
    using namespace video_test;
    const Transfer transfer = GENERATE(Transfer::srgb(), Transfer::linear());
    const Layout layout{64, 600, 3, yuv_format(8, 0, {}, transfer)};
    const std::size_t frame_bytes = 64 * 600 * 3 / 2;
    const Frame frame(layout, Packing::nv12);
    Options options = on_device({5});
    options.max_radius = 60;
    const Plan plan(Kernel::disc(), layout, options);
    bench::MeteredStream stream(layout, options);

    const bench::Tally first = stream.run(frame.view, frame.view);
    CHECK(first.allocated <= plan.bytes());
    CHECK(first.allocated >= plan.bytes() * 0.8);
    for (const double radius : {5.0, 47.0, 0.0}) {
        stream.set_radius(radius);
        const bench::Tally changed = stream.run(frame.view, frame.view);
        CHECK(changed.allocations == 0);
        CHECK((changed.uploaded > frame_bytes) == (radius != 5));
        const bench::Tally steady = stream.run(frame.view, frame.view);
        CHECK(steady.allocations == 0);
        CHECK(steady.uploaded == frame_bytes);
        CHECK(steady.downloaded == frame_bytes);
    }
}

TEST_CASE("max_bytes bounds what a device allocates, or the plan is refused") {
    Image<float> image(300, 700);
    Options options = on_device({4});
    options.max_bytes = 400'000;
    CHECK(Plan(Kernel::disc(), image.layout(), options).bytes() <= options.max_bytes);
    CHECK(bench::MeteredStream(image.layout(), options).run(image.view(), image.view()).allocated <
          options.max_bytes);
    options.max_bytes = 20'000;
    CHECK_THROWS_WITH(Plan(Kernel::disc(), image.layout(), options),
                      Catch::Contains("may use only 20000"));
}

TEST_CASE("multirate plans on a device equal the processor's") {
    Random random(41);
    for (int trial = 0; trial < 24; ++trial) {
        const Image<float> image =
            random.image(random.integer(1, 200), random.integer(1, 150), random.integer(1, 3));
        Options options{50 * std::exp(random.real(0, 2.5)), std::exp(random.real(-2, 1)),
                        static_cast<Border>(trial % 4)};
        // A device has no spectral passes, which may take another rate.
        options.tuning = Tuning::parse(tuning_header() + "1 " + instruction_sets().front() +
                                       " 8 512 100 1000 100");
        CAPTURE(trial, image.width, image.height, options.radius, options.aspect);
        CHECK(largest_difference(blurred(image, on_device(options)), blurred(image, options)) <=
              2e-6);
    }
}

TEST_CASE("a device converts every format as the processor does") {
    Random random(42);
    for (int trial = 0; trial < 36; ++trial) {
        const int width = random.integer(1, 50);
        const int height = random.integer(1, 9);
        const int channels = random.integer(1, 4);
        const Alpha alpha = channels > 1 ? static_cast<Alpha>(random.integer(0, 2)) : Alpha::none;
        const Format format{static_cast<Sample>(trial % 4), alpha,
                            trial % 5 == 0 ? Transfer::gamma(1.8) : Transfer::srgb()};
        const Options options{trial % 7 == 0 ? 0 : random.real(1, 4), 1, Border::clamp, true,
                              trial % 3 == 0 ? 4.0 : 0.0};
        CAPTURE(trial, channels, alpha);

        // The processor turns floats into the format, and both results back.
        const auto converted = [&](const Image<float>& memory, const Format& from, const Format& to,
                                   const Options& how) {
            Image<float> result(width, height, channels);
            Plan(Kernel::disc(), {width, height, channels, from, to}, how)
                .run(ConstView::interleaved(memory.samples.data(), width, height, channels,
                                            from.sample),
                     View::interleaved(result.samples.data(), width, height, channels, to.sample));
            return result;
        };
        const Format floats{Sample::f32, alpha};
        const Format stored{format.sample, alpha, Transfer::linear()};
        const auto input = converted(random.image(width, height, channels), floats, stored, {});
        const auto result = [&](const Options& how) {
            return converted(converted(input, format, format, how), stored, floats, {});
        };
        const std::array<double, 4> step = {1.0 / 255, 1.0 / 65535, 1.0 / 1024, 1e-5};
        CHECK(largest_difference(result(on_device(options)), result(options)) <=
              1.01 * step[trial % 4]);
    }
}

// Small enough for an interpreter, with partial tiles, two chunks of taps, and then a lower rate.
TEST_CASE("every stage runs on a device", "[small]") {
    Image<std::uint8_t> image(7, 27, 2);
    Random random(46);
    for (std::uint8_t& sample : image.samples)
        sample = static_cast<std::uint8_t>(random.integer(128, 255));
    const Layout layout{7, 27, 2, {Sample::u8, Alpha::straight}};
    const Kernel kernel = Kernel::disc(1);
    for (const Options& options :
         {Options{30, 0.1, Border::zero, true}, Options{90, 0.3, Border::mirror}}) {
        const std::string plan = Plan(kernel, layout, on_device(options)).explain();
        CHECK((plan.find("decimate") == std::string::npos) == options.exact);
        CHECK(largest_difference(blurred(image, layout, on_device(options), kernel),
                                 blurred(image, layout, options, kernel)) <= 1);
    }
}

TEST_CASE("rows that share words are each written whole", "[small]") {
    using namespace video_test;
    const Layout layout{5, 5, 3, yuv_format(8, 0, {})};
    Frame input(layout, Packing::nv12);
    const Frame output(layout, Packing::i420);
    input.scribble();
    Plan(Kernel::disc(), layout, on_device({0})).run(input.view, output.view);
    CHECK(output.distance_to(input) == 0);
}

TEST_CASE("a device counts non-finite samples as 0") {
    Image<float> zeroed = Random(43).image(20, 10);
    Image<float> holed = zeroed;
    zeroed(3, 3) = zeroed(9, 5) = 0;
    holed(3, 3) = std::nanf("");
    holed(9, 5) = -std::numeric_limits<float>::infinity();
    const Options options = on_device({2});
    CHECK(Plan(Kernel::disc(), holed.layout(), options)
              .run(holed.view(), holed.view())
              .non_finite_samples == 2);
    CHECK(largest_difference(holed, blurred(zeroed, options)) == 0);
}

TEST_CASE("bands, tiles and working in place change nothing on a device") {
    for (const double radius : {3, 60}) {
        Image<float> image = Random(44).image(40, 900);
        Options options = on_device({radius, 1, Border::mirror});
        const Image<float> whole = blurred(image, options);
        options.max_bytes = Plan(Kernel::disc(), image.layout(), options).bytes() / 2;
        const Plan banded(Kernel::disc(), image.layout(), options);

        Image<float> tile(17, 30);
        banded.run_tile(image.view(), {}, tile.view(), {21, 150});
        CHECK(largest_difference(tile, whole, {21, 150}) <= 1e-6);
        banded.run(image.view(), image.view());
        CHECK(largest_difference(image, whole) <= 1e-6);
    }
}

}  // namespace
}  // namespace phasorblur::test
