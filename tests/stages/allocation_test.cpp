// bytes() is never below what is allocated.
#include <catch2/catch.hpp>

#include "fence.hpp"
#include "reference.hpp"

namespace phasorblur::test {
namespace {

void check_within(std::size_t bytes, const std::function<void()>& call) {
    const std::size_t allocated = bytes_allocated_by(call);
    CHECK(allocated > 0);
    CHECK(allocated <= bytes);
}

TEST_CASE("a blur's streams, runs and tiles allocate no more than its bytes") {
    Random random(90);
    for (const int trial : some_of(150)) {
        Image<float> image(random.integer(1, trial % 3 == 0 ? 3000 : 200), random.integer(1, 120),
                           random.integer(1, 3));
        Image<float> result = image;
        Options options{std::exp(random.real(-1, 4.5)), 1, random.border()};
        options.threads = trial % 2 == 0 ? 1 : random.integer(2, 9);
        Kernel kernel = Kernel::disc().with({trial % 5 == 1 ? 1.0 : 0});
        if (trial % 5 == 2) {
            const Point grid{1 + trial % 13, 2 + trial % 3};
            const Image<float> mosaic = Random(trial).image(grid.x * 15, grid.y * 11);
            kernel = Kernel::psf_grid(mosaic.layout(), mosaic.view(), grid);
            options.radius = 0;
        }
        const Plan plan(kernel, image.layout(), options);
        Rect tile{random.integer(0, image.width / 4), random.integer(0, image.height / 4)};
        tile.width = image.width - tile.x - random.integer(0, image.width / 4);
        tile.height = image.height - tile.y;
        CAPTURE(trial, image.width, image.height, options.radius, options.threads, tile.x);

        check_within(plan.bytes(), [&] { plan.run(image.view(), result.view()); });
        check_within(plan.bytes(), [&] { plan.run(image.view(), image.view()); });
        check_within(plan.bytes(), [&] {
            plan.run_tile(image.view(), {}, result.view().crop(tile), {tile.x, tile.y});
        });
    }
}

TEST_CASE("depth of field allocates no more than its bytes") {
    Random random(91);
    for (const int trial : some_of(20)) {
        Image<float> image(random.integer(1, 2500), random.integer(1, 40), random.integer(1, 4));
        const int shrink = trial % 2 + 1;
        const Image<float> values =
            random.image((image.width + shrink - 1) / shrink, (image.height + shrink - 1) / shrink);
        const FocusMap map{MapKind::radius, values.width, values.height, Sample::f32,
                           MapRange{random.real(-20, 0), random.real(0, 40)}};
        Options options;
        options.threads = random.integer(1, 4);
        const FocusPlan plan(Kernel::disc(), image.layout(), map, options);
        CAPTURE(trial, image.width, options.threads);
        check_within(plan.bytes(), [&] { plan.run(image.view(), values.view(), image.view()); });
    }
}

}  // namespace
}  // namespace phasorblur::test
