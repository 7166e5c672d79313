// Chunking, tiling, threads and reuse do not change the picture.
#include <catch2/catch.hpp>

#include <limits>
#include <thread>
#include <utility>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

constexpr double same = 1e-6;
constexpr float poison = std::numeric_limits<float>::quiet_NaN();

/// A random job, and its result from one thread and one call.
struct Job {
    explicit Job(Random& random, int widest = 330)
        : image(random.image(random.integer(1, widest),
                             random.integer(1, random.integer(0, 3) == 0 ? 12 : 300),
                             random.integer(1, 3))),
          options{std::exp(random.real(-1, 5)), std::exp(random.real(-0.7, 0.7)), random.border()},
          wanted(0, 0) {
        if (random.integer(0, 2) == 0) options.tuning = random.tuning();
        options = on_test_device(options);
        const int kind = options.device == "cpu" ? random.integer(0, 5) : 5;
        if (kind == 0) kernel = Kernel::aperture(random.aperture());
        if (kind == 1) {
            const Image<float> taps = random.image(random.integer(1, 90), random.integer(1, 90));
            kernel = Kernel::psf(taps.layout(), taps.view());
            options = {0, 1, options.border};
        }
        wanted = blurred(image, options, kernel);
        options.threads = random.integer(1, 4);
        if (options.device != "cpu" && random.integer(0, 1) == 0) take_short_bands();
    }

    /// A GPU's usual band is taller than most of these images.
    void take_short_bands() {
        Layout layout = image.layout();
        layout.height = unknown_height;
        const std::size_t usual = Plan(kernel, layout, options).bytes();
        Options tight = options;
        tight.max_bytes = 0;
        try {
            Plan(kernel, layout, tight);
        } catch (const Error& error) {
            options.max_bytes = error.bytes_needed() + (usual - error.bytes_needed()) / 6;
        }
    }

    [[nodiscard]] std::string describe() const {
        return kernel.definition().name + ", " + std::to_string(image.width) + " x " +
               std::to_string(image.height) + ", radius " + std::to_string(options.radius) +
               ", border " + std::to_string(static_cast<int>(options.border));
    }

    Image<float> image;
    Kernel kernel = Kernel::disc();
    Options options;
    Image<float> wanted;
};

/// Pushes and pulls in random counts and random order.
Image<float> stream_through(Stream& stream, const Image<float>& image, int delay, Random& random) {
    Image<float> result(image.width, image.height, image.channels, poison);
    const int most = random.integer(1, 20);
    int taken = 0;
    int given = 0;
    bool finished = false;
    while (!stream.done()) {
        const int wanted = stream.rows_wanted();
        const int ready = stream.rows_ready();
        if (wanted + ready == 0)
            FAIL("stuck after " << taken << " rows in and " << given << " out");
        if (ready == 0 && given < taken - delay) FAIL("row " << given << " is late at " << taken);

        if (random.integer(0, 1) == 0) {
            const int room = std::min(random.integer(0, most), image.height - given);
            const int count = stream.pull(result.view().crop({0, given, image.width, room}));
            if (count != std::min(room, ready)) FAIL("pull gave " << count);
            given += count;
        } else if (taken < image.height) {
            const int offered = std::min(random.integer(0, most), image.height - taken);
            const int count = stream.push(image.view().crop({0, taken, image.width, offered}));
            if (count != std::min(offered, wanted)) FAIL("push took " << count);
            taken += count;
        } else if (!std::exchange(finished, true)) {
            stream.finish();
        }
    }
    REQUIRE(given == image.height);
    return result;
}

TEST_CASE("a stream equals one call, in any chunks, and again after a reset", "[any device]") {
    Random random(20);
    for (const int trial : some_of(150)) {
        const Job job(random);
        Layout layout = job.image.layout();
        if (trial % 2 == 0) layout.height = unknown_height;
        CAPTURE(job.describe(), layout.height);
        const Plan plan(job.kernel, layout, job.options);
        Stream stream(plan);
        REQUIRE(largest_difference(stream_through(stream, job.image, plan.delay_rows(), random),
                                   job.wanted) <= same);

        // What an abandoned image leaves behind must not reach the next.
        stream.reset();
        const Image<float> bright(job.image.width, 1, job.image.channels, 1e30F);
        while (stream.push(bright.view()) > 0) continue;
        stream.reset();
        REQUIRE(largest_difference(stream_through(stream, job.image, plan.delay_rows(), random),
                                   job.wanted) <= same);
    }
}

TEST_CASE("a tile equals the whole image, and reads only its source", "[any device]") {
    Random random(21);
    for (const int trial : some_of(100)) {
        CAPTURE(trial);
        const Job job(random, 600);
        const Plan plan(job.kernel, job.image.layout(), job.options);
        for (int i = 0; i < 3; ++i) {
            Rect tile{random.integer(0, job.image.width - 1),
                      random.integer(0, job.image.height - 1)};
            tile.width = random.integer(1, job.image.width - tile.x);
            tile.height = random.integer(1, job.image.height - tile.y);
            CAPTURE(job.describe(), tile.x, tile.y, tile.width, tile.height);

            const Rect source = plan.source_of(tile);
            REQUIRE(source.y >= tile.y - plan.halo().y);
            REQUIRE(source.y + source.height <= tile.y + tile.height + plan.halo().y);
            if (job.options.border != Border::wrap_x) {
                REQUIRE(source.x >= tile.x - plan.halo().x);
                REQUIRE(source.x + source.width <= tile.x + tile.width + plan.halo().x);
            }

            // Both views lie inside frames that must be neither read nor written.
            const int channels = job.image.channels;
            Image<float> input(source.width + 2, source.height + 2, channels, 1e30F);
            for (int y = 0; y < source.height; ++y) {
                for (int k = 0; k < source.width * channels; ++k)
                    input(1, y + 1, k) = job.image(source.x, source.y + y, k);
            }
            Image<float> output(tile.width + 2, tile.height + 2, channels, -1);
            plan.run_tile(input.view().crop({1, 1, source.width, source.height}),
                          {source.x, source.y}, output.view().crop({1, 1, tile.width, tile.height}),
                          {tile.x, tile.y});

            Image<float> wanted(output.width, output.height, channels, -1);
            for (int y = 0; y < tile.height; ++y) {
                for (int k = 0; k < tile.width * channels; ++k)
                    wanted(1, y + 1, k) = job.wanted(tile.x, tile.y + y, k);
            }
            REQUIRE(largest_difference(output, wanted) <= same);
        }
    }
}

TEST_CASE("threads and working in place change nothing", "[any device]") {
    Random random(22);
    for (const int trial : some_of(40)) {
        Job job(random, trial % 4 == 0 ? 2500 : 300);
        job.options.threads = random.integer(2, 9);
        CAPTURE(job.describe(), job.options.threads);
        const Plan plan(job.kernel, job.image.layout(), job.options);
        REQUIRE(largest_difference(blurred(job.image, job.options, job.kernel), job.wanted) <=
                same);
        plan.run(job.image.view(), job.image.view());
        REQUIRE(largest_difference(job.image, job.wanted) <= same);
    }
}

TEST_CASE("an image that wraps both ways is one of its own tiling, however it is run") {
    Random random(24);
    for (const int trial : some_of(40)) {
        Job job(random);
        job.options.border = Border::wrap;
        job.options.max_radius = trial % 8 == 0 ? job.options.radius : 0;
        Image<float>& image = job.image;
        CAPTURE(trial, job.describe());
        const Plan plan(job.kernel, image.layout(), job.options);
        Image<float> whole = image;
        plan.run(image.view(), whole.view());

        // The low rate's grid lies elsewhere on the tiling, and errs in other places.
        const Point margin{plan.halo().x + 1, plan.halo().y + 1};
        if (job.options.radius < 40 && margin.x < image.width / 2 && margin.y < image.height / 2) {
            const Image<float> tiling = padded(image, margin, Border::wrap);
            const Options plain{job.options.radius, job.options.aspect};
            CHECK(largest_difference(whole, blurred(tiling, plain, job.kernel), margin) < 2e-3);
        }

        const Point corner{random.integer(0, image.width - 1), random.integer(0, image.height - 1)};
        Image<float> tile(random.integer(1, image.width - corner.x),
                          random.integer(1, image.height - corner.y), image.channels);
        plan.run_tile(image.view(), {}, tile.view(), corner);
        CHECK(largest_difference(tile, whole, corner) <= same);

        Stream stream(plan);
        CHECK(largest_difference(stream_through(stream, image, plan.delay_rows(), random), whole) <=
              same);
        stream.run(image.view(), image.view());
        CHECK(largest_difference(image, whole) <= same);
    }
    CHECK_THROWS_WITH(Plan(Kernel::disc(), {9}, {3, 1, Border::wrap}), Catch::Contains("height"));
}

TEST_CASE("threads can share a plan", "[any device]") {
    const Image<float> image = Random(23).image(200, 150);
    const Plan plan(Kernel::disc(), image.layout(), on_test_device({33}));
    std::vector<Image<float>> results(3, Image<float>(image.width, image.height));
    std::vector<std::thread> threads;
    threads.reserve(results.size());
    for (Image<float>& result : results)
        threads.emplace_back([&] { plan.run(image.view(), result.view()); });
    for (std::thread& thread : threads) thread.join();
    for (const Image<float>& result : results)
        CHECK(result.samples == blurred(image, on_test_device({33})).samples);
}

TEST_CASE("memory does not depend on the height", "[any device]") {
    for (const double radius : {3, 16, 100}) {
        for (const Border border : {Border::clamp, Border::mirror}) {
            const auto bytes = [&](int height) {
                return Plan(Kernel::disc(), {2000, height, 3}, on_test_device({radius, 1, border}))
                    .bytes();
            };
            CHECK(bytes(1000) == bytes(unknown_height));
            CHECK(bytes(1000) == bytes(std::numeric_limits<int>::max()));
        }
    }
}

TEST_CASE("tiles work at the far corner of the largest image", "[any device]") {
    const int height = std::numeric_limits<int>::max();
    for (const double radius : {5, 50}) {
        const Plan plan(Kernel::disc(), {max_width, height}, on_test_device({radius}));
        const Rect tile{max_width - 10, height - 10, 10, 10};
        const Rect source = plan.source_of(tile);
        const Image<float> input(source.width, source.height, 1, 0.25F);
        Image<float> output(10, 10);
        plan.run_tile(input.view(), {source.x, source.y}, output.view(), {tile.x, tile.y});
        CHECK(largest_difference(output, input) <= same);
    }
}

TEST_CASE("a stream that ends with no rows is done", "[any device]") {
    Stream stream(Plan(Kernel::disc(), {10}, on_test_device({4})));
    stream.finish();
    CHECK(stream.done());
    CHECK(stream.rows_wanted() == 0);
}

}  // namespace
}  // namespace phasorblur::test
