// What a plan promises of its delay, its halo and its memory.
#include <catch2/catch.hpp>

#include "reference.hpp"

namespace phasorblur::test {
namespace {

/// Streams a flat NV12 frame a row at a time, and returns the longest that a row had to wait.
int lag_of(Stream& stream, int width, int height) {
    std::vector<std::uint8_t> row(width + 1, 128);
    const View frame = View::nv12(row.data(), 0, row.data(), 0, width, height);
    int lag = 0;
    for (int taken = 0, given = 0; !stream.done();) {
        if (taken < height) taken += stream.push(frame.crop({0, taken, width, 1}));
        while (stream.rows_ready() > 0) given += stream.pull(frame.rows_from(given));
        lag = std::max(lag, taken - given);
    }
    return lag;
}

TEST_CASE("the delay, the halo and the bytes hold at every radius up to the maximum") {
    Random random(50);
    const std::vector<Kernel> kernels = Kernel::built_in();
    for (const int trial : some_of(24)) {
        const Kernel kernel =
            trial % 2 == 0 ? Kernel::disc()
                           : kernels[random.integer(0, static_cast<int>(kernels.size()) - 1)];
        Layout layout{random.integer(1, 300), 500, 3, {Sample::u8}};
        layout.format.yuv = Yuv{};
        if (trial % 3 == 0) layout.format.transfer = Transfer::linear();
        Options options{0, trial % 4 == 0 ? random.real(0.5, 2) : 1, random.border()};
        options.max_radius = std::exp(random.real(1.5, 4.6));
        if (trial % 5 == 0) options.tuning = random.tuning();
        const Plan plan(kernel, layout, options);

        constexpr std::size_t guard = 256;
        std::vector<char> memory(guard + plan.bytes() + guard, 'x');
        Stream stream(plan, &memory[guard], plan.bytes());
        for (int change = 0; change < 12; ++change) {
            Options fixed = options;
            fixed.radius = options.max_radius * std::sqrt(random.real(0, 1));
            fixed.max_radius = 0;
            CAPTURE(kernel.definition().name, options.max_radius, fixed.radius, trial);
            stream.set_radius(fixed.radius);
            CHECK(stream.radius() == fixed.radius);
            CHECK(lag_of(stream, layout.width, layout.height) <= stream.delay_rows());
            CHECK(stream.delay_rows() <= plan.delay_rows());
            const Point halo = Plan(kernel, layout, fixed).halo();
            CHECK((halo.x <= plan.halo().x && halo.y <= plan.halo().y));
        }
        CHECK(std::count(memory.begin(), memory.begin() + guard, 'x') == guard);
        CHECK(std::count(memory.end() - guard, memory.end(), 'x') == guard);
    }
}

TEST_CASE("a plan grows leaner to fit its memory, and then says the least that would do") {
    const Image<float> image = Random(51).image(2000, 90);
    for (const double radius : {3.0, 12.0, 24.0, 70.0}) {
        Options options{radius};
        const Image<float> quickest = blurred(image, options);
        for (int leaner = 0;; ++leaner) {
            CAPTURE(radius, options.max_bytes);
            try {
                const std::size_t bytes = Plan(Kernel::disc(), image.layout(), options).bytes();
                REQUIRE(bytes <= options.max_bytes);
                CHECK(largest_difference(blurred(image, options), quickest) < 2e-3);
                options.max_bytes = bytes - 1;
            } catch (const Error& error) {
                CHECK(leaner >= 2);
                CHECK(error.code() == Error::Code::memory_limit);
                CHECK(error.bytes_needed() == options.max_bytes + 1);
                break;
            }
        }
    }
}

}  // namespace
}  // namespace phasorblur::test
