// The stages of depth of field stay within their rings, and read nothing that they did not write.
#include <catch2/catch.hpp>

#include "fence.hpp"
#include "focus/scene_plan.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

TEST_CASE("depth of field makes the same picture in fenced memory") {
    test::Random random(80);
    const std::vector<std::string> isas = instruction_sets();
    for (const int trial : test::some_of(24)) {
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
        const bool mask = trial % 3 == 0;
        const FocusMap map{mask ? MapKind::mask : MapKind::radius, values.width, values.height,
                           Sample::f32, MapRange{-5, 9}};
        Options options{mask ? random.real(2, 50) : 0, 1, random.border()};
        options.isa = isas[trial / 2 % isas.size()];
        CAPTURE(trial, image.width, image.height, shrink, options.radius);

        auto wanted = image;
        FocusPlan(Kernel::disc(), image.layout(), map, options)
            .run(image.view(), values.view(), wanted.view());
        const ScenePlan plan(Kernel::disc(), image.layout(), map, options, Thrift::none);
        test::run_fenced([&](Arena& arena) {
            const ScenePlan tables = test::fenced_copy(plan);
            Executor& executor = *tables.lay_out(arena);
            Workers workers(1);
            auto result = image;
            executor.start();
            for (int given = 0; !executor.done();) {
                for (const auto& [input, view] :
                     {std::pair{Input::image, image.view()}, {Input::map, values.view()}}) {
                    const auto taken = static_cast<int>(executor.rows_taken(input));
                    if (const int count = executor.rows_wanted(input); count > 0)
                        executor.push(input, view.rows_from(taken), count, workers);
                }
                const int count = executor.rows_ready();
                executor.pull(result.view().rows_from(given), count, workers);
                given += count;
            }
            CHECK(largest_difference(result, wanted) == 0);
        });
    }
}

}  // namespace
}  // namespace phasorblur::detail
