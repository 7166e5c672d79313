// Frames as cameras deliver them, and streams that run one after another.
#include <algorithm>
#include <array>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstring>
#include <numeric>
#include <random>
#include <vector>

#include "frame.hpp"

namespace phasorblur::video_test {
namespace {

using test::on_test_device;
using Triple = std::array<double, 3>;

/// The standards' formulae, in double precision.
struct Standard {
    Standard(Yuv yuv, int bits) {
        const double unit = 1 << (bits - 8);
        const double top = (1 << bits) - 1;
        zero = {yuv.full_range ? 0 : 16 * unit, 128 * unit, 128 * unit};
        swing = yuv.full_range ? Triple{top, top, top} : Triple{219 * unit, 224 * unit, 224 * unit};
        share = yuv.matrix == Matrix::bt601   ? Triple{0.299, 0.587, 0.114}
                : yuv.matrix == Matrix::bt709 ? Triple{0.2126, 0.7152, 0.0722}
                                              : Triple{0.2627, 0.6780, 0.0593};
    }

    [[nodiscard]] Triple light_of(Triple codes) const {
        for (int i = 0; i < 3; ++i) codes[i] = (codes[i] - zero[i]) / swing[i];
        const double red = codes[0] + 2 * (1 - share[0]) * codes[2];
        const double blue = codes[0] + 2 * (1 - share[2]) * codes[1];
        Triple rgb = {red, (codes[0] - share[0] * red - share[2] * blue) / share[1], blue};
        for (double& value : rgb) {
            const double v = std::abs(value);
            value = std::copysign(v > 1         ? v
                                  : v > 0.04045 ? std::pow((v + 0.055) / 1.055, 2.4)
                                                : v / 12.92,
                                  value);
        }
        return rgb;
    }

    [[nodiscard]] Triple codes_of(Triple rgb) const {
        for (double& light : rgb) {
            const double v = std::abs(light);
            light = std::copysign(v > 1           ? v
                                  : v > 0.0031308 ? 1.055 * std::pow(v, 1 / 2.4) - 0.055
                                                  : v * 12.92,
                                  light);
        }
        const double luma = std::inner_product(rgb.begin(), rgb.end(), share.begin(), 0.0);
        Triple codes = {luma, (rgb[2] - luma) / (2 - 2 * share[2]),
                        (rgb[0] - luma) / (2 - 2 * share[0])};
        for (int i = 0; i < 3; ++i) codes[i] = zero[i] + swing[i] * codes[i];
        return codes;
    }

    Triple zero{};
    Triple swing{};
    Triple share{};
};

/// By the float path, which the other tests hold to a direct convolution.
void blur_floats(std::vector<float>& floats, int width, int height, int channels,
                 const Options& options) {
    const View view = View::interleaved(floats.data(), width, height, channels, Sample::f32);
    Plan(Kernel::disc(), {width, height, channels}, options).run(view, view);
}

double error_in_light(const Frame& input, const Frame& output, Yuv yuv, const Options& options) {
    const int width = input.view.width;
    const int height = input.view.height;
    const Standard standard(yuv, input.bits());
    const Point cell = input.cell();
    std::vector<float> light;
    for (int i = 0; i < width * height; ++i) {
        const int x = i % width;
        const int y = i / width;
        const Triple rgb = standard.light_of({1.0 * input.code(0, x, y),
                                              1.0 * input.code(1, x / cell.x, y / cell.y),
                                              1.0 * input.code(2, x / cell.x, y / cell.y)});
        light.insert(light.end(), rgb.begin(), rgb.end());
    }
    blur_floats(light, width, height, 3, options);
    const auto code = [&](int plane, int x, int y) {
        const float* rgb = &light[3 * (std::min(y, height - 1) * width + std::min(x, width - 1))];
        return standard.codes_of({rgb[0], rgb[1], rgb[2]})[plane];
    };
    return output.distance([&](int plane, int x, int y) {
        if (plane == 0) return code(0, x, y);
        double sum = 0;
        for (int i = 0; i < cell.x * cell.y; ++i)
            sum += code(plane, cell.x * x + i % cell.x, cell.y * y + i / cell.x);
        return sum / (cell.x * cell.y);
    });
}

double error_as_stored(const Frame& input, const Frame& output, Yuv yuv, const Options& options) {
    const Standard standard(yuv, input.bits());
    std::array<std::vector<float>, 3> planes;
    input.each([&](int plane, int x, int y) {
        planes[plane].push_back(static_cast<float>(input.code(plane, x, y) - standard.zero[plane]));
    });
    const auto cell_in = [&](int plane) { return plane == 0 ? Point{1, 1} : input.cell(); };
    const auto width_of = [&](int plane) { return (input.view.width - 1) / cell_in(plane).x + 1; };
    for (int plane = 0; plane < 3; ++plane) {
        Options own = options;
        own.radius /= cell_in(plane).y;
        own.aspect *= 1.0 * cell_in(plane).y / cell_in(plane).x;
        blur_floats(planes[plane], width_of(plane), (input.view.height - 1) / cell_in(plane).y + 1,
                    1, own);
    }
    return output.distance([&](int plane, int x, int y) {
        return planes[plane][y * width_of(plane) + x] + standard.zero[plane];
    });
}

}  // namespace

TEST_CASE("YUV frames are blurred in linear RGB, or as they are stored", "[video][any device]") {
    constexpr std::array<Point, 6> sizes = {
        {{1, 1}, {3, 2}, {131, 21}, {258, 30}, {1157, 5}, {65, 67}}};
    constexpr std::array<Point, 4> depths = {{{8, 0}, {10, 6}, {8, 0}, {12, 0}}};
    std::mt19937 random(2);
    const std::vector<std::string> isas = instruction_sets();
    for (const int trial : test::some_of(144)) {
        const auto [width, height] = sizes[trial % 6];
        const auto [bits, shift] = depths[trial / 6 % 4];
        const bool as_stored = trial / 24 % 2 == 1;
        const Yuv yuv{static_cast<Matrix>(random() % 3), random() % 2 == 0,
                      static_cast<Subsampling>(trial / 48)};
        Options options{std::array{0.6, 3.0, 9.0, 45.0}[random() % 4], 1,
                        static_cast<Border>(random() % 4)};
        options.threads = 1 + static_cast<int>(random() % 3);
        options.isa = isas[random() % isas.size()];
        options = on_test_device(options);
        CAPTURE(trial, options.radius, options.isa);

        const Layout layout{
            width, height, 3,
            yuv_format(bits, shift, yuv, as_stored ? Transfer::linear() : Transfer::srgb())};
        Frame input(layout, static_cast<Packing>(random() % 5), random() % 2 == 0);
        const Frame output(layout, static_cast<Packing>(random() % 5), random() % 2 == 0);
        input.scribble();
        const Plan plan(Kernel::disc(), layout, options);
        plan.run(input.view, output.view);
        // Half a code of rounding, and up to 0.13 from the polynomials for 8-bit sRGB.
        CHECK((as_stored ? error_as_stored : error_in_light)(input, output, yuv, options) < 0.63);

        plan.run(input.view, input.view);
        CHECK(input.distance_to(output) == 0);
    }
}

TEST_CASE("Any flat colour comes back, and at radius 0 any frame", "[video][any device]") {
    for (const int bits : {8, 10}) {
        const Layout layout{37, 19, 3, yuv_format(bits, 0, {})};
        Frame input(layout, Packing::nv12);
        const Frame output(layout, Packing::nv21);
        input.scribble();
        Plan(Kernel::disc(), layout, on_test_device({0})).run(input.view, output.view);
        CHECK(output.distance_to(input) == 0);

        Stream stream(Plan(Kernel::disc(), layout, on_test_device({4})));
        for (int colour = 0; colour < 125; ++colour) {
            const std::array steps = {colour % 5, colour / 5 % 5, colour / 25};
            input.each([&](int plane, int x, int y) {
                input.set(plane, x, y, steps[plane] * ((1 << bits) - 1) / 4);
            });
            stream.run(input.view, output.view);
            CHECK(output.distance_to(input) == 0);
        }
    }
}

TEST_CASE("YUV rows go in and out in any numbers, within the delay", "[video][any device]") {
    std::mt19937 random(3);
    for (const int trial : test::some_of(24)) {
        const Layout layout{21, 301, 3,
                            yuv_format(8, 0, {{}, false, static_cast<Subsampling>(trial / 2 % 3)},
                                       trial % 4 == 0 ? Transfer::srgb() : Transfer::linear())};
        Options options{0.3 * trial * trial, 1, trial % 3 == 0 ? Border::mirror : Border::clamp};
        if (trial % 5 > 1) options.tuning = test::Random(trial).tuning();
        options = on_test_device(options);
        CAPTURE(trial);
        Frame input(layout, Packing::nv12);
        const Frame whole(layout, Packing::nv12);
        const Frame output(layout, Packing::i420);
        input.scribble();
        const Plan plan(Kernel::disc(), layout, options);
        plan.run(input.view, whole.view);

        Stream stream(plan);
        const auto some = [&](View view, int first) {
            return view.crop(
                {0, first, view.width, std::min<int>(random() % 4, view.height - first)});
        };
        bool stalled = false;
        int lag = 0;
        for (int taken = 0, given = 0; !stream.done() && !stalled;) {
            stalled = stream.rows_wanted() + stream.rows_ready() == 0;
            taken += stream.push(some(input.view, taken));
            if (stream.rows_ready() == 0) lag = std::max(lag, taken - given);
            given += stream.pull(some(output.view, given));
        }
        REQUIRE(!stalled);
        CHECK(lag <= plan.delay_rows());
        CHECK(output.distance_to(whole) <= 1);
    }
}

TEST_CASE("Depth of field takes YUV rows in any numbers, and leaves a subject's codes alone",
          "[video]") {
    std::mt19937 random(5);
    for (const int trial : test::some_of(12)) {
        const Layout layout{331, 91, 3,
                            yuv_format(trial % 4 < 2 ? 8 : 10, 0,
                                       {{}, false, static_cast<Subsampling>(trial % 3)})};
        CAPTURE(trial);
        Frame input(layout, static_cast<Packing>(trial % 5));
        const Frame blurred(layout, Packing::nv12);
        const Frame output(layout, Packing::i420);
        input.scribble();
        std::vector<std::uint8_t> values(40 * 11);
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = i % 40 < 20 ? 255 : 0;
        const auto map = ConstView::planar(values.data(), 40, 11, Sample::u8);
        Options options{9};
        options.threads = 2;
        Plan(Kernel::disc(), layout, options).run(input.view, blurred.view);

        const MapKind kind = trial % 2 == 0 ? MapKind::mask : MapKind::disparity;
        FocusStream stream(
            FocusPlan(Kernel::disc(), layout, {kind, 40, 11, Sample::u8, {0, 255}, 255}, options));
        const auto some = [&](View view, int first) {
            return view.crop(
                {0, first, view.width, std::min<int>(random() % 6, view.height - first)});
        };
        for (int taken = 0, mapped = 0, given = 0; !stream.done();) {
            taken += stream.push(some(input.view, taken));
            mapped += stream.push_map(map.rows_from(mapped));
            given += stream.pull(some(output.view, given));
        }
        const auto from = [&](const Frame& wanted, int left, int right) {
            return output.distance([&](int plane, int x, int y) {
                const int column = x * (plane == 0 ? 1 : output.cell().x);
                return (column >= left && column < right ? wanted : output).code(plane, x, y);
            });
        };
        CHECK(from(input, 0, 145) == 0);
        CHECK(from(blurred, 200, 331) <= 1);
    }
}

TEST_CASE("PQ, HLG and limited grey stand for the light that their standards give",
          "[video][any device]") {
    // BT.2408's reference white is 203 cd/m², at 58% of PQ and 75% of HLG.
    const auto [transfer, value, wanted] =
        GENERATE(table<Transfer, double, double>({{Transfer::pq(), 0.5807, 0.0203},
                                                  {Transfer::pq(), 1, 1},
                                                  {Transfer::hlg(), 0.75, 0.265},
                                                  {Transfer::hlg(), 0.25, 1.0 / 48},
                                                  {Transfer::srgb(), 1, 1},
                                                  {Transfer::srgb(), 0, 0}}));
    const auto code = static_cast<std::uint16_t>(std::lround(256 * (16 + 219 * value)));
    float light = -1;
    Plan(Kernel::disc(), {1, 1, 1, yuv_format(16, 0, {}, transfer), Format{}}, on_test_device({3}))
        .run(ConstView::planar(&code, 1, 1, Sample::u16), View::planar(&light, 1, 1, Sample::f32));
    CHECK(light == Approx(wanted).epsilon(0.002).margin(1e-7));
}

TEST_CASE("A view must have its format's subsampling", "[video]") {
    const Layout layout{8, 8, 3, yuv_format(8, 0, {})};
    const Frame frame(layout, Packing::nv12);
    const View view = frame.view.subsampled(Subsampling::yuv444);
    CHECK_THROWS_WITH(Plan(Kernel::disc(), layout, {2}).run(view, view),
                      Catch::Contains("subsampling"));
}

TEST_CASE("BGRA and 10-bit samples become other formats", "[video][any device]") {
    Format bgra{Sample::u16, Alpha::straight, Transfer::linear(), 10};
    bgra.bgr = true;
    std::vector<std::uint16_t> input;
    for (int i = 0; i < 70; ++i) input.insert(input.end(), {1023, 341, 0, 682});
    std::vector<std::uint8_t> output(input.size());
    Plan(Kernel::disc(), {70, 1, 4, bgra, Format{Sample::u8, Alpha::straight, Transfer::linear()}},
         on_test_device({2}))
        .run(View::interleaved(input.data(), 70, 1, 4, Sample::u16),
             View::interleaved(output.data(), 70, 1, 4, Sample::u8));
    CHECK(std::vector<int>(output.end() - 4, output.end()) == std::vector{0, 85, 255, 170});

    // The red of BT.709's colour bars.
    Format bgr{Sample::u8};
    bgr.bgr = true;
    const Layout bars{2, 2, 3, yuv_format(8, 0, {})};
    const Frame frame(bars, Packing::nv12);
    std::array<std::uint8_t, 3> red = {0, 0, 255};
    Plan(Kernel::disc(), {2, 2, 3, bgr, bars.format}, on_test_device({2}))
        .run({red.data(), 2, 2, 0, 0, 1}, frame.view);
    CHECK(frame.distance([](int plane, int, int) { return std::array{63, 102, 240}[plane]; }) == 0);
}

TEST_CASE("A stream takes every radius up to its maximum, as a new plan would",
          "[video][any device]") {
    for (const Transfer& transfer : {Transfer::srgb(), Transfer::linear()}) {
        const Layout layout{1920, 1080, 3, yuv_format(8, 0, {}, transfer)};
        Options options{32};
        CHECK(Plan(Kernel::disc(), layout, options).bytes() <= 4 << 20);
        options.max_radius = 70;
        Stream stream(Plan(Kernel::disc(), layout, on_test_device(options)));
        for (int step = 0; step < 100; ++step) {
            stream.set_radius(step * 0.707);
            CHECK(stream.radius() == step * 0.707);
        }
    }

    const Layout layout{300, 40, 3, yuv_format(8, 0, {})};
    Frame input(layout, Packing::nv12);
    const Frame output(layout, Packing::nv12);
    const Frame wanted(layout, Packing::nv12);
    input.scribble();
    Options options = on_test_device({5});
    options.max_radius = 60;
    options.threads = 2;
    options.tuning = GENERATE(Tuning(), test::Random(4).tuning());
    const Kernel kernel = GENERATE(Kernel::disc(), Kernel::aperture({5, 17}));
    if (options.device != "cpu" && kernel.kind() != Kernel::Kind::phasors) return;
    Stream stream(Plan(kernel, layout, options));
    for (const double radius : {60.0, 0.0, 41.3, 2.5, 2.5, 17.0}) {
        stream.set_radius(radius);
        stream.run(input.view, output.view);
        Options fresh = on_test_device({radius});
        fresh.tuning = options.tuning;
        Plan(kernel, layout, fresh).run(input.view, wanted.view);
        CHECK(output.distance_to(wanted) == 0);
    }
}

}  // namespace phasorblur::video_test
