// The stages of live plans stay within their rings and the caller's pixels, and take no heap.
#include <catch2/catch.hpp>

#include <cstring>
#include <memory>

#include "fence.hpp"
#include "focus/defocus_plan.hpp"
#include "reference.hpp"

namespace phasorblur::detail {
namespace {

/// Packed with no gaps, so that a fence can stand right after the last sample.
struct PackedFrame {
    PackedFrame(const Layout& own_layout, bool own_padded)
        : layout(own_layout), padded(own_padded) {}

    [[nodiscard]] View at(void* memory) const {
        const Sample sample = layout.format.sample;
        const int size = bytes_of(sample);
        if (!layout.format.yuv)
            return View::interleaved(memory, layout.width, layout.height,
                                     layout.channels + (padded ? 1 : 0), sample);
        const Index stride = Index{layout.width} * size;
        return View::nv12(memory, stride, static_cast<std::byte*>(memory) + stride * layout.height,
                          Index{2} * size * chroma().x, layout.width, layout.height, sample)
            .subsampled(layout.format.yuv->subsampling);
    }
    [[nodiscard]] std::size_t bytes() const {
        const int pixels = layout.width * layout.height;
        const int samples = layout.format.yuv
                                ? pixels + 2 * chroma().x * chroma().y
                                : pixels * layout.channels + (padded ? pixels - 1 : 0);
        return static_cast<std::size_t>(samples) * bytes_of(layout.format.sample);
    }
    [[nodiscard]] Point chroma() const {
        const Point cell = chroma_cell(layout.format.yuv.value_or(Yuv{}).subsampling);
        return {(layout.width + cell.x - 1) / cell.x, (layout.height + cell.y - 1) / cell.y};
    }

    Layout layout;
    bool padded;
};

TEST_CASE("a live plan makes the same picture in fenced memory") {
    test::Random random(81);
    const std::vector<std::string> isas = instruction_sets();
    const Kernel disc = Kernel::disc();
    const Kernel blades = Kernel::aperture({5, 10});
    for (const int trial : test::some_of(150)) {
        Layout layout{random.integer(1, trial % 6 == 0 ? 1300 : 200),
                      random.integer(1, 170),
                      random.integer(1, 4),
                      {Sample::u8}};
        if (random.integer(0, 1) == 0) {
            layout.channels = 3;
            layout.format.yuv =
                Yuv{Matrix::bt709, false, static_cast<Subsampling>(random.integer(0, 2))};
        }
        if (random.integer(0, 3) == 0) layout.format.transfer = Transfer::gamma(2);
        Options options{std::exp(random.real(0, 4.6)), random.real(0.5, 2), random.border()};
        if (trial % 9 == 0) options.aspect = std::exp(random.real(-2.7, 2.7));
        options.live = random.integer(0, 9) > 0;
        options.isa = isas[trial % isas.size()];
        options.dither = random.integer(0, 3) == 0;
        options.steady = !options.live || random.integer(0, 2) == 0 ? 0.5 : 0;
        options.max_radius = random.integer(0, 4) == 0 ? 1.5 * options.radius : 0;

        test::Image<float> values(random.integer(1, 100), random.integer(1, 200));
        for (int i = 0; i < values.width * values.height; ++i) {
            const double wave =
                std::sin(7.0 * (i % values.width) / values.width) * std::sin(0.001 * i);
            values.samples[i] = static_cast<float>(std::clamp(0.5 + 4 * wave, 0.0, 1.0));
        }
        std::optional<FocusMap> map;
        if (const int kind = random.integer(options.live ? 0 : 1, 3); kind > 0) {
            map = FocusMap{kind == 1 ? MapKind::mask : MapKind::disparity,
                           values.width,
                           values.height,
                           Sample::f32,
                           MapRange{0, 1},
                           0.7};
            if (kind == 3) map->matte = Matte{values.width, values.height};
        }
        const Kernel& kernel = trial % 5 == 0 ? blades : disc;
        const PackedFrame frame(layout, trial % 4 == 0);
        std::vector<std::uint8_t> input(frame.bytes());
        for (std::uint8_t& byte : input) byte = static_cast<std::uint8_t>(random.integer(90, 160));
        CAPTURE(trial, layout.width, layout.height, options.radius, options.border, options.live);

        const auto render = [&](Arena& arena, const GraphPlan& plan, void* memory) {
            Executor& executor = *plan.lay_out(arena);
            Workers workers(1);
            const View pixels = frame.at(memory);
            for (int image = 0; image < (options.steady > 0 ? 2 : 1); ++image) {
                std::memcpy(memory, input.data(), input.size());
                executor.start();
                for (int given = 0; !executor.done();) {
                    for (const Input kind : {Input::image, Input::map, Input::matte}) {
                        const ConstView view = kind == Input::image ? pixels : values.view();
                        const auto first = static_cast<int>(executor.rows_taken(kind));
                        const int count = executor.rows_wanted(kind);
                        if (count > 0) executor.push(kind, view.rows_from(first), count, workers);
                    }
                    const int count = executor.rows_ready();
                    if (count > 0) executor.pull(pixels.rows_from(given), count, workers);
                    given += count;
                }
            }
            executor.~Executor();
            test::Image<std::uint8_t> result(static_cast<int>(input.size()), 1);
            std::memcpy(result.samples.data(), memory, input.size());
            return result;
        };
        const auto plan_with = [&](Batch batch) -> std::unique_ptr<const GraphPlan> {
            if (!map) return std::make_unique<LivePlan>(kernel, layout, options, batch);
            return std::make_unique<DefocusPlan>(kernel, layout, *map, options, batch, Fidelity{});
        };
        const auto roomy = plan_with(live_batches[0]);
        const AlignedMemory allocation =
            allocate(Arena::bytes_for([&](Arena& arena) { roomy->lay_out(arena); }));
        Arena plain(allocation.get());
        const auto wanted = render(plain, *roomy, std::vector(input).data());
        test::run_fenced([&](Arena& arena) {
            const auto plan = plan_with(live_batches[trial / 3 % live_batches.size()]);
            CHECK(largest_difference(render(arena, *plan, test::fenced_bytes(input.size())),
                                     wanted) <= 1);
        });
    }
}

TEST_CASE("a live stream in the caller's memory takes no heap, whatever its radius") {
    test::Image<std::uint8_t> image(200, 100, 3, 50);
    const test::Image<std::uint8_t> values(20, 10, 1, 100);
    const FocusMap map{
        GENERATE(MapKind::mask, MapKind::disparity), 20, 10, Sample::u8, MapRange{0, 255}, 200};
    const Kernel kernel = GENERATE(Kernel::disc(), Kernel::aperture({5, 10}));
    Options options;
    options.live = true;
    options.steady = 0.5;
    options.max_radius = 70;
    const Plan blur_plan(kernel, image.layout(), options);
    const FocusPlan focus_plan(kernel, image.layout(), map, options);
    std::vector<std::byte> memory(blur_plan.bytes() + focus_plan.bytes());

    CHECK(test::bytes_allocated_by([&] {
              Stream blur(blur_plan, memory.data(), blur_plan.bytes());
              FocusStream focus(focus_plan, &memory[blur_plan.bytes()], focus_plan.bytes());
              for (const double radius : {70.0, 0.5, 14.2, 31.0, 0.0}) {
                  blur.set_radius(radius);
                  blur.run(image.view(), image.view());
                  focus.refocus(map, radius);
                  focus.run(image.view(), values.view(), image.view());
              }
          }) == 0);
}

}  // namespace
}  // namespace phasorblur::detail
