#include <algorithm>
#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "design/plot/kernel_plot.hpp"

namespace phasorblur::plot {
namespace {

using Catch::Contains;

TEST_CASE("A kernel's named profile is recognised, and no other") {
    for (const std::string& name : design::profile_names()) {
        CHECK(recognise(Kernel::named(name, 3)).value_or(design::Profile()).name == name);
    }
    CHECK(recognise(Kernel::named("article")).value_or(design::Profile()).name == "disc");
    CHECK_FALSE(recognise(Kernel({{{3, 0, 1, 0}}, 1.1, 1.2})));
}

TEST_CASE("A plot shows a ring's hole, its band and its negative ripples") {
    const Kernel ring = Kernel::named("ring", 3);
    const Figure figure = plot_kernel(ring, recognise(ring));
    const std::vector<unsigned char> pixels = to_pixels(figure);
    const RoundPatch& patch = figure.patch;
    std::vector<Colour> ray;
    for (int x = 0; x < patch.half_width; ++x) {
        const auto at =
            3 * static_cast<std::size_t>(patch.centre.y * figure.width + patch.centre.x + x);
        ray.push_back({pixels.at(at), pixels.at(at + 1), pixels.at(at + 2)});
    }
    CHECK(ray.front()[1] < 70);
    CHECK(ray[ray.size() * 2 / 5][1] > 240);
    CHECK(std::any_of(ray.begin(), ray.end(), [](Colour c) { return c[0] > 40 && c[1] == 0; }));
}

TEST_CASE("A kernel's name stays text in an SVG plot") {
    Kernel::Definition definition = Kernel::disc(1).definition();
    definition.name = "<b>&\x01\xFF\uFFFF";
    const std::string svg = to_svg(plot_kernel(Kernel(definition), std::nullopt));
    CHECK_THAT(svg, Contains(">&lt;b&gt;&amp; \uFFFD\uFFFD: 1 component, ripple 0.2324</text>"));
    CHECK_THAT(svg, Contains("error beyond the support") && !Contains("nan"));
}

}  // namespace
}  // namespace phasorblur::plot
