// The stages of depth of field stay within their rings, and read nothing that they did not write.
#include <catch2/catch.hpp>

#include "fence.hpp"
#include "focus/portrait.hpp"
#include "focus/scene_plan.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

TEST_CASE("depth of field makes the same picture in fenced memory") {
    test::Random random(80);
    const std::vector<std::string> isas = instruction_sets();
    for (const int trial : test::some_of(40)) {
        const auto image = random.image(random.integer(1, trial % 6 == 0 ? 1100 : 200),
                                        random.integer(1, 150), random.integer(1, 3));
        const int shrink = trial % 2 == 0 ? 1 : random.integer(2, 9);
        test::Image<float> values(ceil_divide(image.width, shrink),
                                  ceil_divide(image.height, shrink));
        for (int y = 0; y < values.height; ++y) {
            for (int x = 0; x < values.width; ++x)
                values(x, y) = std::sin(0.04 * shrink * x) * std::sin(0.07 * shrink * y) > 0.3
                                   ? -5
                                   : 9.0 * y / values.height;
        }
        const bool mask = trial % 4 < 2;
        const FocusMap map{mask ? MapKind::mask : MapKind::radius, values.width, values.height,
                           Sample::f32, MapRange{-5, 9}};
        Options options{mask ? random.real(2, 50) : 0, 1, random.border()};
        options.isa = isas[trial / 4 % isas.size()];
        CAPTURE(trial, image.width, image.height, shrink, options.radius);

        auto wanted = image;
        FocusPlan(Kernel::disc(), image.layout(), map, options)
            .run(image.view(), values.view(), wanted.view());
        const auto check = [&](auto& executor) {
            Workers workers(1);
            auto result = image;
            executor.start();
            std::array<int, 2> taken{};
            for (int given = 0; !executor.done();) {
                for (const auto& [input, view] :
                     {std::pair{Input::image, image.view()}, {Input::map, values.view()}}) {
                    int& first = taken[static_cast<int>(input)];
                    const int count = executor.rows_wanted(input);
                    if (count > 0) executor.push(input, view.rows_from(first), count, workers);
                    first += count;
                }
                const int count = executor.rows_ready();
                if (count > 0) executor.pull(result.view().rows_from(given), count, workers);
                given += count;
            }
            CHECK(largest_difference(result, wanted) == 0);
        };
        if (mask) {
            const PortraitPlan plan(Kernel::disc(), image.layout(), map, options, Thrift::none);
            test::run_fenced([&](Arena& arena) {
                const PortraitPlan tables = test::fenced_copy(plan);
                Portrait portrait(arena, tables, tables.frame, tables.optics);
                check(portrait);
            });
        } else {
            const ScenePlan plan(Kernel::disc(), image.layout(), map, options, Thrift::none);
            test::run_fenced([&](Arena& arena) {
                const ScenePlan tables = test::fenced_copy(plan);
                check(*tables.lay_out(arena));
            });
        }
    }
}

}  // namespace
}  // namespace phasorblur::detail
