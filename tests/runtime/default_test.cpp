// Default plans take shortcuts, and keep their tolerance.
#include <catch2/catch.hpp>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

/// The worst over some positions of a point, relative to the exact taps' own units.
struct Response {
    double off_exact = 0;
    double off_flat = 0;  // from a disc's ideal 1 and 0
    double light_lost = 0;
    double lowest = 0;
    double expected = 0;
};

Response measure(const Kernel& kernel, const Options& options, int positions, Random& random) {
    const Image<double> taps = exact_taps(kernel, options.radius, options.aspect);
    const double total = sum_of(taps);
    const Point halo = Plan(kernel, {max_width}, options).halo();
    const Point reach{std::max(halo.x, taps.width / 2), std::max(halo.y, taps.height / 2)};
    constexpr int jitter = 30;
    const Layout layout{2 * reach.x + jitter + 1, 2 * reach.y + jitter + 1};
    const Plan plan(kernel, layout, options);

    const double scale = options.radius / kernel.definition().edge;
    const double margin = std::hypot(0.5 / options.aspect, 0.5);
    Response worst;
    worst.expected = plan.expected_error() * kernel.peak();
    for (int i = 0; i < positions; ++i) {
        Image<float> image(layout.width, layout.height);
        const Point at{reach.x + random.integer(0, jitter), reach.y + random.integer(0, jitter)};
        image(at.x, at.y) = static_cast<float>(total);
        plan.run(image.view(), image.view());

        double light = 0;
        for (int y = 0; y < image.height; ++y) {
            for (int x = 0; x < image.width; ++x) {
                const Point d{x - at.x, y - at.y};
                const bool within =
                    std::abs(d.x) <= taps.width / 2 && std::abs(d.y) <= taps.height / 2;
                const double wanted =
                    within ? taps(d.x + taps.width / 2, d.y + taps.height / 2) : 0;
                const double got = image(x, y);
                const double distance = std::sqrt(std::pow(d.x / options.aspect, 2) + d.y * d.y);
                const bool inside = distance < scale - margin;
                if (inside || distance > kernel.definition().support * scale + margin) {
                    worst.off_flat = std::max(worst.off_flat, std::abs(got - (inside ? 1 : 0)));
                }
                worst.off_exact = std::max(worst.off_exact, std::abs(got - wanted));
                worst.lowest = std::min(worst.lowest, got);
                light += got;
            }
        }
        REQUIRE(std::isfinite(light));
        worst.light_lost = std::max(worst.light_lost, std::abs(light / total - 1));
    }
    return worst;
}

void check_response(const Kernel& kernel, const Options& options, int positions, Random& random) {
    const std::string& name = kernel.definition().name;
    CAPTURE(name, options.radius, options.aspect, options.isa);
    const Response response = measure(kernel, options, positions, random);
    const double allowed = 2 * std::max(kernel.definition().ripple.value_or(0), 1e-4);
    CHECK(response.off_exact <= allowed * kernel.peak());
    if (name.rfind("disc-", 0) == 0 || name.rfind("article-", 0) == 0)
        CHECK(response.off_flat <= allowed);
    CHECK(response.light_lost < 1e-5);
    if (kernel.non_negative()) CHECK(response.lowest > -1e-6 * kernel.peak());

    // The planner's figure is an estimate from some positions, on a coarser grid at large radii.
    constexpr double rounding = 1e-5;

    CHECK(response.off_exact <= 1.3 * response.expected + rounding);
    if (positions >= 8) CHECK(response.off_exact >= 0.5 * response.expected - rounding);
}

TEST_CASE("the default disc keeps its tolerance, and knows its error, at any radius") {
    Random random(10);
    for (const int step : some_of(60)) {
        const double radius = 1.5 * std::pow(1.08, step + random.real(0, 1));
        check_response(Kernel::disc(), {radius}, 8, random);
    }
    if (thinning() == 1) check_response(Kernel::disc(), {700}, 1, random);
}

TEST_CASE("every built-in kernel keeps its tolerance at small and large radii") {
    Random random(11);
    for (const Kernel& kernel : kernels_to_test()) {
        for (const double radius :
             {random.real(2, 15), random.real(20, 50), random.real(60, 120)}) {
            check_response(kernel, {radius}, 3, random);
        }
    }
}

TEST_CASE("every aspect and instruction set keeps the tolerance") {
    Random random(12);
    for (const std::string& isa : instruction_sets()) {
        for (const double aspect : {1 / 16.0, 0.2, 0.5, 0.9, 1.0, 1.5, 2.0, 16.0}) {
            Options options{random.real(25, 70) / std::sqrt(aspect), aspect};
            options.isa = isa;
            check_response(Kernel::disc(), options, 3, random);
        }
    }
}

TEST_CASE("the tolerances hold whatever a tuning says") {
    Random random(16);
    const std::vector<Kernel> kernels = Kernel::built_in();
    for (const int trial : some_of(40)) {
        Options options{std::exp(random.real(0, 4.2))};
        options.tuning = random.tuning();
        CAPTURE(options.tuning.text());
        const Kernel& any = kernels[random.integer(0, static_cast<int>(kernels.size()) - 1)];
        check_response(trial % 2 == 0 ? Kernel::disc() : any, options, 3, random);

        const Image<float> image = random.image(random.integer(1, 90), random.integer(1, 70));
        options.exact = true;
        options.radius = std::min(options.radius, 20.0);
        options.border = random.border();
        const Image<double> taps = exact_taps(Kernel::disc(), options.radius);
        CHECK(largest_difference(blurred(image, options), convolve(image, taps, options.border)) <=
              2e-5);
    }
}

// A sweep over many more radii and positions. CTest runs a slice of it.
TEST_CASE("every built-in kernel keeps its tolerance everywhere", "[.thorough]") {
    Random random(Catch::rngSeed());
    for (const Kernel& kernel : Kernel::built_in()) {
        for (const int i : some_of(kernel.definition().name == "disc-5" ? 500 : 15)) {
            const double aspect = i % 4 == 0 ? std::exp(random.real(-1, 1)) : 1;
            check_response(kernel, {8 * std::exp(random.real(0, 2.6)), aspect}, 16, random);
        }
    }
}

TEST_CASE("a border is the same as padding the image with it") {
    Random random(13);
    for (const int trial : some_of(48)) {
        const int most = trial % 3 == 0 ? 6 : 200;
        const Image<float> image =
            random.image(random.integer(1, most), random.integer(1, most), random.integer(1, 2));
        const Options options{random.real(38, 70), random.real(0.4, 1.5),
                              static_cast<Border>(trial % 4)};
        CAPTURE(image.width, image.height, options.radius, options.aspect, options.border);
        // The low-rate grid starts at the image's corner, so the frame must be whole turns of it.
        const std::string plan = Plan(Kernel::disc(), image.layout(), options).explain();
        const std::size_t at = plan.find("\"ratio\": [");
        REQUIRE(at != std::string::npos);
        std::size_t length = 0;
        const double across = std::stod(plan.substr(at + 10), &length);
        const double down = std::stod(plan.substr(at + 11 + length));
        const Point margin{static_cast<int>(40 * across), static_cast<int>(40 * down)};

        const Image<float> framed = blurred(padded(image, margin, options.border), options);
        REQUIRE(largest_difference(blurred(image, options), framed, margin) < 1e-6);
    }
}

TEST_CASE("a hard 8-bit picture is within one code of the exact result") {
    // Black beside white, where a code is least light, with fine stripes to alias.
    Image<std::uint8_t> image(330, 260);
    for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) {
            const bool slab = x < 100 && y > 40;
            const bool ball = std::hypot(x - 230, y - 70) < 40;
            const bool stripes = y > 200 && (x * x / 700) % 2 == 0;
            image(x, y) = slab || ball || stripes ? 255 : 0;
        }
    }
    Random random(14);
    for (const int step : some_of(30)) {
        Options options{2 * std::pow(1.14, step + random.real(0, 1))};
        const auto quick = blurred(image, options);
        options.exact = true;
        CAPTURE(options.radius);
        CHECK(largest_difference(quick, blurred(image, options)) <= 1);
    }
}

TEST_CASE("half_precision is accepted, and changes nothing") {
    const auto image = Random(15).image(90, 60);
    for (const Kernel& kernel : {Kernel::disc(), Kernel::aperture({6})}) {
        Options options{5};
        options.exact = GENERATE(false, true);
        const auto wanted = blurred(image, options, kernel);
        options.half_precision = true;
        CHECK(largest_difference(blurred(image, options, kernel), wanted) == 0);
    }
}

TEST_CASE("the planner estimates fewer multiply-adds for large blurs than for small ones") {
    const auto cost = [](double radius, const Kernel& kernel = Kernel::disc()) {
        const std::string plan = Plan(kernel, {4000, 3000}, {radius}).explain();
        const std::string key = "\"multiply_adds_per_sample\": ";
        return std::stod(plan.substr(plan.find(key) + key.size()));
    };
    CHECK(cost(32) < cost(16));
    CHECK(cost(64) < cost(8));
    CHECK(cost(4096) < cost(4));
    for (const Kernel& kernel : kernels_to_test()) {
        CAPTURE(kernel.definition().name);
        CHECK(cost(400, kernel) < cost(16, kernel));
    }
}

TEST_CASE("a radius far larger than the image takes little memory, and leaves it flat") {
    for (const bool exact : {false, true}) {
        for (const Border border : {Border::clamp, Border::mirror, Border::wrap_x}) {
            const Image<float> flat(9, 7, 1, 0.5F);
            const Options options{max_radius, 1, border, exact};
            CAPTURE(exact, border);
            CHECK(Plan(Kernel::disc(), flat.layout(), options).bytes() < 1 << 20);
            CHECK(largest_difference(blurred(flat, options), flat) < 2e-6);
        }
    }
}

}  // namespace
}  // namespace phasorblur::test
