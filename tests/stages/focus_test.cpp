// The stages of depth of field stay within their rings, and read nothing that they did not write.
#include <catch2/catch.hpp>

#include <utility>

#include "fence.hpp"
#include "focus/defocus_plan.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

TEST_CASE("depth of field makes the same picture in fenced memory") {
    test::Random random(80);
    const std::vector<std::string> isas = instruction_sets();
    const Kernel disc = Kernel::disc();
    const Kernel blades = Kernel::aperture({5, 10});
    for (const int trial : test::some_of(60)) {
        const auto image = random.image(random.integer(1, trial % 6 == 0 ? 1100 : 200),
                                        random.integer(1, 150), random.integer(1, 3));
        const int shrink = trial % 2 == 0 ? 1 : random.integer(2, 9);
        const double scale = trial % 8 < 4 ? 1 : 8;
        test::Image<float> values(ceil_divide(image.width, shrink),
                                  ceil_divide(image.height, shrink));
        for (int y = 0; y < values.height; ++y) {
            for (int x = 0; x < values.width; ++x)
                values(x, y) = std::sin(0.04 * shrink * x) * std::sin(0.07 * shrink * y) > 0.3
                                   ? -5 * scale
                                   : 9 * scale * y / values.height;
        }
        const bool mask = trial % 4 < 2;
        FocusMap map{mask ? MapKind::mask : MapKind::radius, values.width, values.height,
                     Sample::f32, MapRange{-5 * scale, 9 * scale}};
        const auto matte = random.image(random.integer(1, 100), random.integer(1, 100));
        if (!mask && trial % 3 == 0) map.matte = Matte{matte.width, matte.height};
        Options options{mask ? random.real(2, 90) : 0, random.real(0.5, 2), random.border()};
        options.isa = isas[trial / 4 % isas.size()];
        const Aberrations aberrations{trial % 9 < 3 ? 0.9 : 0, trial % 9 / 2 == 1 ? 0.3 : 0};
        const Kernel kernel = (trial % 5 == 0 ? blades : disc).with(aberrations);
        const Fidelity fidelity =
            trial % 7 == 6 ? Fidelity{false, false, trial % 4 + 1} : fidelities[trial % 7 % 4];
        CAPTURE(trial, image.width, image.height, shrink, options.radius, options.border);

        const auto render = [&](Arena& arena, const DefocusPlan& plan) {
            Executor& executor = *plan.lay_out(arena);
            Workers workers(1);
            auto result = image;
            executor.start();
            for (int given = 0; !executor.done();) {
                for (const auto& [input, view] : {std::pair{Input::image, image.view()},
                                                  {Input::map, std::as_const(values).view()},
                                                  {Input::matte, matte.view()}}) {
                    const auto first = static_cast<int>(executor.rows_taken(input));
                    const int count = executor.rows_wanted(input);
                    if (count > 0) executor.push(input, view.rows_from(first), count, workers);
                }
                const int count = executor.rows_ready();
                if (count > 0) executor.pull(result.view().rows_from(given), count, workers);
                given += count;
            }
            executor.~Executor();
            return result;
        };
        // One band holds rows that the other has long dropped, so this also shows the rings long
        // enough.
        const DefocusPlan roomy(kernel, image.layout(), map, options, threaded_batch, fidelity);
        const AlignedMemory allocation =
            allocate(Arena::bytes_for([&](Arena& arena) { roomy.lay_out(arena); }));
        Arena plain(allocation.get());
        const auto wanted = render(plain, roomy);
        test::run_fenced([&](Arena& arena) {
            const DefocusPlan plan(kernel, image.layout(), map, options,
                                   batches[trial % batches.size()], fidelity);
            // A packed coverage can round the other way.
            CHECK(largest_difference(render(arena, plan), wanted) <
                  (fidelity.lean_level ? 1e-2 : 2e-5));
        });
    }
}

}  // namespace
}  // namespace phasorblur::detail
