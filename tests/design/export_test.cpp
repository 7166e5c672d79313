#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <complex>
#include <cstdlib>
#include <string>
#include <vector>

#include "phasorblur/design.hpp"

namespace phasorblur::design {
namespace {

using Catch::Contains;

/// The numbers on the lines that are indented by four or more, which in every language are the
/// weights and then the taps.
std::vector<float> listed_numbers(const std::string& text) {
    std::vector<float> numbers;
    for (auto at = text.find("\n    "); at != std::string::npos; at = text.find("\n    ", at)) {
        while (at = text.find_first_not_of(" {}[],f", at + 1),
               text[at] != '\n' && text[at] != 'r') {
            char* end = nullptr;
            numbers.push_back(std::strtof(&text[at], &end));
            REQUIRE(end != &text[at]);
            at = end - text.data() - 1;
        }
    }
    return numbers;
}

/// One quadrant of the 2-D kernel, from its definition.
std::vector<double> quadrant_of(const Kernel& kernel, double radius) {
    const auto taps = kernel.taps(radius);
    std::vector<double> quadrant;
    double sum = 0;
    for (std::size_t y = 0; y < taps[0].size(); ++y) {
        for (std::size_t x = 0; x < taps[0].size(); ++x) {
            double value = 0;
            for (std::size_t k = 0; k < taps.size(); ++k) {
                const Component& c = kernel.definition().components[k];
                value += (std::complex(c.cos, -c.sin) * taps[k][x] * taps[k][y]).real();
            }
            quadrant.push_back(value);
            sum += value * (x == 0 ? 1 : 2) * (y == 0 ? 1 : 2);
        }
    }
    for (double& value : quadrant) value /= sum;
    return quadrant;
}

TEST_CASE("Exported taps make the kernel in float arithmetic, though its weights cancel") {
    const Kernel kernel =
        GENERATE(Kernel::disc(10), Kernel::named("ring"), Kernel::named("gaussian"));
    const double radius = GENERATE(0.0, 1.3, 24.5);
    CAPTURE(kernel.definition().name, radius);
    const std::vector<float> numbers = listed_numbers(export_taps(kernel, radius, Language::json));
    CHECK(listed_numbers(export_taps(kernel, radius, Language::c)) == numbers);
    CHECK(listed_numbers(export_taps(kernel, radius, Language::glsl)) == numbers);

    const std::vector<double> wanted = quadrant_of(kernel, radius);
    const std::size_t length = kernel.taps(radius)[0].size();
    const std::size_t terms = numbers.size() / (length + 1);
    CHECK(terms <= std::min(length, 2 * kernel.definition().components.size()));
    double worst = 0;
    for (std::size_t i = 0; i < wanted.size(); ++i) {
        float sum = 0;
        for (std::size_t k = 0; k < terms; ++k) {
            const float* taps = &numbers[terms + k * length];
            sum += numbers[k] * taps[i / length] * taps[i % length];
        }
        worst = std::max(worst, std::abs(sum - wanted[i]));
    }
    CHECK(worst < 1e-6 * *std::max_element(wanted.begin(), wanted.end()));
}

TEST_CASE("Exported source has real literals, and a kernel's name stays in its comment") {
    Kernel::Definition definition = Kernel::disc(1).definition();
    definition.name = "x\n#error */ \\";
    const std::string source = export_taps(Kernel(definition), 0, Language::c);
    CHECK_THAT(source, Contains(R"(// The phasorblur kernel "x\n#error */ \\" at a radius of 0)"));
    CHECK_THAT(source, Contains("bokeh_terms = 1, bokeh_reach = 0") && Contains("{1.0f}"));
    CHECK_THROWS_WITH(export_taps(Kernel::disc(), -1, Language::c), Contains("from 0 to 4096"));
}

}  // namespace
}  // namespace phasorblur::design
