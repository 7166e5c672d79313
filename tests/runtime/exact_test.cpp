// Exact plans are the 2-D convolution.
#include <catch2/catch.hpp>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

constexpr double exact_tolerance = 2e-5;

void check_exact(const Image<float>& image, const Kernel& kernel, Options options) {
    options.exact = true;
    const Image<float> wanted =
        convolve(image, exact_taps(kernel, options.radius, options.aspect), options.border);
    for (const std::string& isa : instruction_sets()) {
        options.isa = isa;
        CAPTURE(isa, kernel.definition().name, options.radius, options.aspect, options.border,
                image.width, image.height, image.channels);
        const Plan plan(kernel, image.layout(), options);
        REQUIRE(plan.isa() == isa);
        Image<float> got(image.width, image.height, image.channels);
        plan.run(image.view(), got.view());
        REQUIRE(largest_difference(got, wanted) <= exact_tolerance);
    }
}

TEST_CASE("every built-in kernel is exact at small and large radii") {
    Random random(1);
    for (const Kernel& kernel : kernels_to_test()) {
        for (const double radius : {random.real(0.5, 3), random.real(3, 12), random.real(12, 40)}) {
            const Image<float> image = random.image(random.integer(20, 50), random.integer(20, 40));
            check_exact(image, kernel, {radius, 1, random.border()});
        }
    }
}

TEST_CASE("every small width and height is exact") {
    Random random(2);
    const Kernel kernel = Kernel::disc();
    for (const int smaller : some_of(140)) {
        const int size = smaller + 1;
        const int channels = random.integer(1, 4);
        check_exact(random.image(size, random.integer(1, 6), channels), kernel,
                    {random.real(0.5, 6), 1, random.border()});
        check_exact(random.image(random.integer(1, 6), size), kernel,
                    {random.real(0.5, 6), 1, random.border()});
    }
}

TEST_CASE("images smaller than the kernel are exact at every border") {
    Random random(3);
    for (const Border border :
         {Border::clamp, Border::mirror, Border::zero, Border::wrap_x, Border::wrap}) {
        for (int width = 1; width <= 5; ++width) {
            for (int height = 1; height <= 4; ++height) {
                check_exact(random.image(width, height), Kernel::disc(),
                            {random.real(3, 30), 1, border});
            }
        }
    }
}

TEST_CASE("an aspect stretches the kernel horizontally") {
    Random random(4);
    for (const double aspect : {1 / 16.0, 0.3, 0.5, 1.33, 2.0, 16.0}) {
        check_exact(random.image(90, 40), Kernel::disc(),
                    {12 / std::sqrt(aspect), aspect, random.border()});
    }
}

TEST_CASE("the most components are exact") {
    Random random(5);
    Kernel::Definition definition{{}, 1, 2};
    for (int k = 0; k < max_components; ++k) {
        definition.components.push_back(
            {random.real(1, 2), 2.5 * k, k == 0 ? 4 : random.real(-1, 1), random.real(-1, 1)});
    }
    check_exact(random.image(70, 60), Kernel(definition), {21.5});
}

TEST_CASE("the picture changes smoothly from the identity") {
    const Image<float> image = Random(6).image(40, 30);
    Image<float> before = blurred(image, {0});
    REQUIRE(before.samples == image.samples);
    for (int step = 1; step <= 300; ++step) {
        const Image<float> after = blurred(image, {step * 0.01});
        CAPTURE(step);
        REQUIRE(largest_difference(after, before) < 0.02);
        before = after;
    }
    REQUIRE(largest_difference(before, image) > 0.4);
}

TEST_CASE("Kernel::taps are the exact taps") {
    const Kernel kernel = Kernel::disc(3);
    const Image<double> wanted = exact_taps(kernel, 7.3);
    const auto taps = kernel.taps(7.3);
    const int half = wanted.width / 2;
    REQUIRE(static_cast<int>(taps[0].size()) == half + 1);
    for (int x = 0; x <= half; ++x) {
        double got = 0;
        for (std::size_t k = 0; k < taps.size(); ++k) {
            const Component& component = kernel.definition().components[k];
            got += (std::complex(component.cos, -component.sin) * taps[k][x] * taps[k][2]).real();
        }
        CHECK(got == Approx(wanted(half + x, half + 2)).margin(1e-6));
    }
}

}  // namespace
}  // namespace phasorblur::test
