// The passes of a field stay within their rings and tables, and read nothing that they did not
// write.
#include <catch2/catch.hpp>

#include "fence.hpp"
#include "reference.hpp"
#include "run/blur_plan.hpp"
#include "run/pixel_strip.hpp"

namespace phasorblur::detail {
namespace {

TEST_CASE("a field's strip makes the same picture in fenced memory") {
    test::Random random(310);
    const std::vector<std::string> isas = instruction_sets();
    for (const int trial : test::some_of(36)) {
        const auto image = random.image(random.integer(1, 260), random.integer(1, 70), 3);
        const auto mosaic = random.image(3 * random.integer(1, 20), 4 * random.integer(1, 20));
        const bool grid = trial % 4 == 0;
        const Kernel kernel =
            grid ? Kernel::psf_grid(mosaic.layout(), mosaic.view(), {3, 4})
                 : Kernel::aperture(random.aperture()).with({1, trial % 4 == 1 ? 0.4 : 0});
        Options options{grid ? 0 : random.real(0, 30), 1, random.border()};
        options.exact = trial % 5 == 0;
        options.isa = isas[trial % isas.size()];
        const int left = random.integer(0, image.width - 1);
        const Range columns{left, random.integer(left + 1, image.width)};
        CAPTURE(trial, image.width, image.height, options.radius, columns.begin, columns.end);

        const auto wanted = blurred(image, options, kernel);
        const BlurPlan plan(kernel, image.layout(), options, MemorySaving::none);
        test::run_fenced([&](Arena& arena) {
            const PlanePlan tables = test::fenced_copy(plan.image_plan.planes[0]);
            PixelStrip strip(arena, tables, columns);
            test::Image<float> part(columns.size(), image.height, image.channels);
            for (strip.start({0, image.height}); !strip.done();) {
                const auto next = static_cast<int>(strip.next_input());
                if (const Range ready = strip.ready(); ready.size() > 0) {
                    strip.pull(part.view().rows_from(static_cast<int>(ready.begin)), ready.size(),
                               left);
                } else {
                    strip.push(image.view().rows_from(next), strip.rows_wanted(), 0);
                }
            }
            CHECK(largest_difference(part, wanted, {left, 0}) < 2e-6);
        });
    }
}

}  // namespace
}  // namespace phasorblur::detail
