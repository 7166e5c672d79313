#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <string>
#include <vector>

#include "phasorblur/error.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur {
namespace {

using Catch::Contains;

Kernel kernel_of(const std::vector<Component>& components) {
    return Kernel({components, 1, 3});
}

TEST_CASE("A kernel measures its peak, its tail and its sign") {
    // exp(-s) - exp(-2 s) peaks at 1/4, and exp(-s) sin(s) at s = π/4.
    const Kernel bump = kernel_of({{1, 0, 1, 0}, {2, 0, -1, 0}});
    CHECK(bump.peak() == Approx(0.25));
    CHECK(*bump.definition().ripple == Approx(4 * (std::exp(-9) - std::exp(-18))));
    CHECK(bump.non_negative());
    const Kernel wave = kernel_of({{1, 1, 0, 1}});
    CHECK(wave.peak() == Approx(std::exp(-std::atan(1)) / std::sqrt(2)));
    CHECK_FALSE(wave.non_negative());
}

TEST_CASE("A kernel that cannot work is refused with its cause") {
    const Component good = {1, 0, 1, 0};
    CHECK_THROWS_WITH(kernel_of({}), Contains("number of components is 0"));
    CHECK_THROWS_WITH(kernel_of(std::vector(17, good)), Contains("from 1 to 16"));
    CHECK_THROWS_WITH(kernel_of({good, {0, 1, 1, 0}}),
                      Contains("component 2: the envelope does not decay"));
    CHECK_THROWS_WITH(kernel_of({{NAN, 0, 1, 0}}),
                      Contains("component 1: envelope is not a finite"));
    CHECK_THROWS_WITH(kernel_of({{1, 0, 1, INFINITY}}),
                      Contains("component 1: sin is not a finite"));
    CHECK_THROWS_WITH(kernel_of({good, {1, 0, -1, 0}}), Contains("0 everywhere"));
    // A Gaussian's integral over the plane is π · weight / envelope.
    CHECK_THROWS_WITH(kernel_of({good, {2, 0, -2, 0}}), Contains("the taps sum to zero"));
    // This sum is positive on the support's square, and crosses 0 on those of small radii.
    CHECK_THROWS_WITH(kernel_of({good, {0.01, 0, -0.03, 0}}), Contains("the taps sum to zero"));
    CHECK_THROWS_WITH(Kernel({{good}, 1, 0.1}), Contains("support is 0.1"));
}

TEST_CASE("Every built-in kernel is found by its name, and ends within its ripple") {
    for (const Kernel& kernel : Kernel::built_in()) {
        const Kernel::Definition& definition = kernel.definition();
        const std::string family = definition.name.substr(0, definition.name.rfind('-'));
        CAPTURE(definition.name);
        CHECK(Kernel::named(family, static_cast<int>(definition.components.size()))
                  .definition()
                  .name == definition.name);
        CHECK(Kernel::named(family).definition().components.size() <= default_components);

        double lowest = 1;
        double tail = 0;
        for (int i = 0; i <= 8000; ++i) {
            const double value = kernel.profile(definition.support * (i / 1000.0));
            lowest = std::min(lowest, value);
            if (i >= 1000) tail = std::max(tail, std::abs(value));
        }
        // Their shapes all peak at 1. The article gives its ripples to four digits.
        CHECK(tail <= *definition.ripple * (family == "article" ? 1.001 : 1));
        CHECK(kernel.non_negative() == (lowest >= 0));
        CHECK(kernel.non_negative() == (family == "disc-nonnegative" || family == "gaussian"));
    }
}

TEST_CASE("A kernel that is not built in is refused with what there is") {
    CHECK_THROWS_WITH(Kernel::named("star"),
                      Contains("'star'") && Contains("disc, disc-nonnegative, ring"));
    CHECK_THROWS_WITH(Kernel::disc(0), Contains("for disc is 0, but must be from 1 to 10"));
    CHECK_THROWS_WITH(Kernel::named("article", 7), Contains("from 1 to 6"));
    CHECK_THROWS_WITH(Kernel::named("gaussian", 17), Contains("from 1 to 16"));
}

}  // namespace
}  // namespace phasorblur
