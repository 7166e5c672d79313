// Samples, layouts, transfer curves, alpha and highlights.
#include <catch2/catch.hpp>

#include <cstring>
#include <limits>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

Options on(const std::string& isa, double radius, bool exact = false) {
    Options options{radius, 1, Border::clamp, exact};
    options.isa = isa;
    return options;
}

template <typename T>
Image<T> noise(Random& random, int width, int height, int channels) {
    Image<T> image(width, height, channels);
    for (T& sample : image.samples)
        sample = static_cast<T>(random.integer(0, std::numeric_limits<T>::max()));
    return image;
}

/// The largest distance, in codes, from the unrounded result in linear light.
template <typename T>
double codes_off(const Image<T>& image, Alpha alpha, const Options& options) {
    const double full = std::numeric_limits<T>::max();
    const int colours = image.channels - (alpha == Alpha::none ? 0 : 1);
    Image<float> light(image.width, image.height, image.channels);
    const auto each = [&](auto visit) {
        for (std::size_t i = 0; i < image.samples.size(); ++i) {
            const int c = static_cast<int>(i % image.channels);
            visit(i, c < colours, i - c + colours);
        }
    };
    each([&](std::size_t i, bool colour, std::size_t alpha_at) {
        const double value = image.samples[i] / full;
        const double weight = alpha == Alpha::straight ? image.samples[alpha_at] / full : 1;
        light.samples[i] = static_cast<float>(colour ? srgb_to_light(value) * weight : value);
    });
    light = convolve(light, exact_taps(Kernel::disc(), options.radius), options.border);

    const Image<T> got =
        blurred(image, {image.width, image.height, image.channels, {image.sample, alpha}}, options);
    double worst = 0;
    each([&](std::size_t i, bool colour, std::size_t alpha_at) {
        const double weight = alpha == Alpha::straight ? light.samples[alpha_at] : 1;
        const double wanted = colour ? light_to_srgb(light.samples[i] / weight) : light.samples[i];
        worst = std::max(worst, std::abs(got.samples[i] - full * wanted));
    });
    return worst;
}

TEST_CASE("integers are filtered in linear light, and rounded") {
    Random random(30);
    for (const std::string& isa : instruction_sets()) {
        for (int channels = 1; channels <= 4; ++channels) {
            for (const Alpha alpha : {Alpha::none, Alpha::straight, Alpha::premultiplied}) {
                if (channels == 1 && alpha != Alpha::none) continue;
                CAPTURE(isa, channels, alpha);
                const Options options = on(isa, random.real(1, 3), true);
                const int width = random.integer(40, 150);
                CHECK(codes_off(noise<std::uint8_t>(random, width, 9, channels), alpha, options) <
                      0.6);
                CHECK(codes_off(noise<std::uint16_t>(random, width, 9, channels), alpha, options) <
                      0.6);
            }
        }
    }
}

/// Each code in turn, in a flat field: rows are flat, and the kernel is one row high.
template <typename T>
void check_flat_fields(const Transfer& transfer, Options options) {
    options.aspect = 16;
    options.radius = 0.2;
    Image<T> image(2, std::numeric_limits<T>::max() + 1);
    for (int y = 0; y < image.height; ++y) image(0, y) = image(1, y) = static_cast<T>(y);
    const Layout layout{image.width, image.height, 1, {image.sample, Alpha::none, transfer}};
    CHECK(largest_difference(blurred(image, layout, options), image) == 0);
}

TEST_CASE("every code survives every transfer curve") {
    const Transfer s_curve =
        Transfer::curve([](double v) { return (v + v * v * (3 - 2 * v)) / 2; });
    for (const std::string& isa : instruction_sets()) {
        for (const Transfer& transfer :
             {Transfer::srgb(), Transfer::linear(), Transfer::gamma(2.6), s_curve}) {
            CAPTURE(isa);
            Options options = on(isa, 0);
            check_flat_fields<std::uint16_t>(transfer, options);
            for (const double highlights : {0.0, 8.0, max_highlights}) {
                options.highlights = highlights;
                check_flat_fields<std::uint8_t>(transfer, options);
            }
        }
    }
}

TEST_CASE("a flat field comes out unchanged at any radius") {
    Random random(31);
    for (const int trial : some_of(40)) {
        Image<std::uint16_t> flat(70, 20, 4, trial % 4 == 0 ? 65535 : random.integer(1, 65535));
        Options options{std::exp(random.real(0, 7))};
        options.highlights = trial % 2 == 0 ? 0 : 5;
        CAPTURE(options.radius, flat.samples[0]);
        CHECK(largest_difference(
                  blurred(flat, {70, 20, 4, {Sample::u16, Alpha::straight}}, options), flat) == 0);
    }
}

TEST_CASE("radius 0 changes nothing, even colour that alpha hides") {
    Random random(32);
    Image<std::uint16_t> image = noise<std::uint16_t>(random, 100, 5, 4);
    image(3, 3, 3) = 0;
    CHECK(blurred(image, {100, 5, 4, {Sample::u16, Alpha::straight}}, {0}).samples ==
          image.samples);
}

TEST_CASE("a gamma is the curve that it says") {
    const Image<std::uint8_t> grey(1, 1, 1, 128);
    Image<float> light(1, 1);
    Layout layout{1, 1, 1, {Sample::u8, Alpha::none, Transfer::gamma(1.8)}};
    layout.output_format = Format{Sample::f32};
    Plan(Kernel::disc(), layout, {0}).run(grey.view(), light.view());
    CHECK(light(0, 0) == Approx(std::pow(128 / 255.0, 1.8)).epsilon(1e-5));
}

TEST_CASE("half floats are read and written") {
    const auto value_of = [](std::uint16_t bits) {
        const int exponent = bits >> 10 & 31;
        return (bits >= 0x8000 ? -1 : 1) *
               std::ldexp((bits & 1023) + (exponent > 0 ? 1024 : 0), std::max(exponent, 1) - 25);
    };
    Image<std::uint16_t> all(256, 256);
    for (int bits = 0; bits < 65536; ++bits) all.samples[bits] = static_cast<std::uint16_t>(bits);
    for (const std::string& isa : instruction_sets()) {
        Image<float> wide(256, 256);
        const Plan widen(Kernel::disc(), {256, 256, 1, {Sample::f16}, Format{Sample::f32}},
                         on(isa, 0));
        CHECK(widen.run(all.view(), wide.view()).non_finite_samples == 2048);
        const auto again = blurred(all, {256, 256, 1, {Sample::f16}}, on(isa, 0));
        for (const std::uint16_t bits : all.samples) {
            const double wanted = (bits & 0x7C00) == 0x7C00 ? 0 : value_of(bits);
            if (wide.samples[bits] != wanted || value_of(again.samples[bits]) != wanted)
                FAIL(isa << ": " << bits);
        }
    }
}

TEST_CASE("any arrangement in memory gives the same picture") {
    Random random(33);
    for (const int trial : some_of(120)) {
        const auto sample = static_cast<Sample>(random.integer(0, 3));
        const int size = bytes_of(sample);
        const int channels = random.integer(1, 4);
        const int width = random.integer(1, 200);
        const int height = random.integer(1, 12);
        const auto alpha = static_cast<Alpha>(channels > 1 ? random.integer(0, 2) : 0);
        const Plan plan(Kernel::disc(), {width, height, channels, {sample, alpha}},
                        {random.real(1, 40), 1, random.border()});

        // Bytes under 60 make modest positive floats.
        Image<std::uint8_t> packed(width, height, channels * size);
        for (std::uint8_t& byte : packed.samples)
            byte = static_cast<std::uint8_t>(random.integer(50, 59));
        const auto dense = [&](Image<std::uint8_t>& image) {
            return View::interleaved(image.samples.data(), width, height, channels, sample);
        };
        Image<std::uint8_t> wanted = packed;
        plan.run(dense(packed), dense(wanted));

        const auto arrange = [&](std::vector<std::uint8_t>& bytes) {
            const bool planar = random.integer(0, 1) == 0;
            const int skew = random.integer(0, 2) == 0 ? random.integer(1, 3) : 0;
            View view{nullptr, width, height};
            view.pixel_stride =
                (planar ? size : size * channels) + (random.integer(0, 3) == 0 ? size : 0);
            view.row_stride = view.pixel_stride * width + size * random.integer(0, 5) + skew;
            view.channel_stride = planar ? view.row_stride * height : size;
            bytes.assign(view.row_stride * height * channels + skew, 0xEE);
            view.data = bytes.data() + skew;
            if (random.integer(0, 2) == 0) {
                view.data = view.rows_from(height - 1).data;
                view.row_stride = -view.row_stride;
            }
            return view;
        };
        const auto copy = [&](View from, View to) {
            for (int i = 0; i < width * height * channels; ++i) {
                const auto at = [&](View view) {
                    const View pixel =
                        view.crop({i / channels % width, i / channels / width, 1, 1});
                    return static_cast<char*>(pixel.data) + i % channels * view.channel_stride;
                };
                std::memcpy(at(to), at(from), size);
            }
        };
        std::vector<std::uint8_t> input_bytes;
        std::vector<std::uint8_t> output_bytes;
        const View input = arrange(input_bytes);
        const View output = arrange(output_bytes);
        copy(dense(packed), input);
        plan.run(input, output);

        // Writing the expected samples over the result changes nothing, and the gaps are untouched.
        CAPTURE(trial, sample, channels, width);
        const std::vector<std::uint8_t> got = output_bytes;
        std::fill(output_bytes.begin(), output_bytes.end(), 0xEE);
        copy(dense(wanted), output);
        REQUIRE((got == output_bytes));
    }
}

TEST_CASE("non-finite samples count as 0, and are counted once") {
    Random random(34);
    constexpr float infinity = std::numeric_limits<float>::infinity();
    for (const std::string& isa : instruction_sets()) {
        for (const int width : {20, 701}) {
            Image<float> zeroed = random.image(width, 90, 3);
            Image<float> holed = zeroed;
            int holes = 0;
            for (std::size_t i = 0; i < holed.samples.size();
                 i += random.integer(1, 200), ++holes) {
                holed.samples[i] = holes % 3 == 0   ? std::nanf("")
                                   : holes % 3 == 1 ? infinity
                                                    : -infinity;
                zeroed.samples[i] = 0;
            }
            Options options = on(isa, width == 20 ? 2 : 40);
            options.threads = 3;
            const Plan plan(Kernel::disc(), holed.layout(), options);
            Image<float> got(width, 90, 3);
            CHECK(plan.run(holed.view(), got.view()).non_finite_samples == holes);
            CHECK(largest_difference(got, blurred(zeroed, options)) == 0);
            CHECK(plan.run(holed.view(), holed.view()).non_finite_samples == holes);
        }
    }
}

TEST_CASE("floats are not clamped, and the largest do not overflow") {
    for (const float value : {-3.5F, 1e6F, std::numeric_limits<float>::max()}) {
        for (const double radius : {5, 50}) {
            const Image<float> flat(80, 30, 1, value);
            CHECK(largest_difference(blurred(flat, {radius}), flat) <= 2e-6 * std::abs(value));
            Image<std::uint16_t> codes(80, 30, 1, 7);
            Plan(Kernel::disc(), {80, 30, 1, {}, Format{Sample::u16}}, {radius})
                .run(flat.view(), codes.view());
            CHECK(largest_difference(codes, {80, 30, 1, std::uint16_t(value > 0 ? 65535 : 0)}) ==
                  0);
        }
    }
}

TEST_CASE("denormals are flushed inside a call, and only there") {
    volatile float tiny = 1e-40F;
    const Image<float> image(80, 30, 1, tiny);
    CHECK(largest_difference(blurred(image, {5}), Image<float>(80, 30)) == 0);
    CHECK(tiny * 2 > 0);
}

TEST_CASE("highlights make a clipped light count for more, in its own colour") {
    Image<float> image(61, 61, 3);
    image(30, 30, 0) = 1;
    image(30, 30, 1) = 0.5F;
    image(5, 5, 2) = 0.8F;
    Options options{8};
    const Image<float> plain = blurred(image, options);
    options.highlights = 20;
    const Image<float> bloomed = blurred(image, options);
    CHECK(bloomed(32, 31, 0) == Approx(21 * plain(32, 31, 0)));
    CHECK(bloomed(32, 31, 1) == Approx(21 * plain(32, 31, 1)));
    CHECK(bloomed(6, 6, 2) == Approx(plain(6, 6, 2)));
}

TEST_CASE("planes of floats, which a low rate writes straight to, get what interleaved floats do") {
    constexpr float untouched = -7;
    Random random(31);
    for (const std::string& isa : instruction_sets()) {
        for (const int trial : some_of(6)) {
            Options options = on(isa, random.real(30, 90));
            options.threads = random.integer(1, 2);
            Image<float> image = random.image(random.integer(50, 700), random.integer(1, 90), 2);
            // Ripple would carry these past the largest float.
            for (float& sample : image.samples)
                sample = trial % 2 == 0    ? sample
                         : sample < 0.001F ? 0
                                           : std::numeric_limits<float>::max();
            CAPTURE(isa, trial, options.radius, image.width, image.height);
            const Plan plan(Kernel::disc(), image.layout(), options);
            REQUIRE_THAT(plan.explain(), Catch::Contains("interpolate"));

            const int pitch = image.width + 3;
            const int plane = pitch * (image.height + 1);
            std::vector<float> planes(2 * plane, untouched);
            plan.run(image.view(),
                     View{planes.data(), image.width, image.height, 4, 4 * pitch, 4 * plane});
            const Image<float> wanted = blurred(image, options);
            int wrong = 0;
            for (int i = 0; i < 2 * plane; ++i) {
                const Point at{i % pitch, i % plane / pitch};
                const bool inside = at.x < image.width && at.y < image.height;
                wrong += planes[i] == (inside ? wanted(at.x, at.y, i / plane) : untouched) ? 0 : 1;
            }
            CHECK(wrong == 0);
        }
    }
}

}  // namespace
}  // namespace phasorblur::test
