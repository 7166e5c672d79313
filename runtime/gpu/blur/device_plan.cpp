#include "gpu/blur/device_plan.hpp"

#include <algorithm>
#include <tuple>

#include "gpu/blur/executor.hpp"

namespace phasorblur::detail {
namespace {

/// From the fewest launches to the least memory. None has more blocks than any API allows.
constexpr std::array<Cut, 7> cuts = {
    {{256, 4096}, {128, 4096}, {64, 4096}, {32, 4096}, {32, 1024}, {8, 1024}, {2, 256}}};

/// What every API lets a kernel address.
constexpr std::size_t most_buffer_bytes = std::size_t{128} << 20;
/// What any GPU can spare. Only bands under 32 rows are worse than taking more.
constexpr std::size_t modest_bytes = std::size_t{256} << 20;
/// An allowance for the stream itself, so that a cut that seems to fit does.
constexpr std::size_t stream_bytes = 4096;

std::size_t best_cut(const std::vector<Needs>& needs, std::size_t max_bytes) {
    const auto rank = [&](std::size_t i) {
        const std::size_t all = needs[i].total() + needs[i].input + needs[i].output + stream_bytes;
        const bool is_greedy = needs[i].total() > modest_bytes && cuts[i].band_rows > 32;
        return std::tuple{std::max(all, max_bytes), std::max(needs[i].largest(), most_buffer_bytes),
                          is_greedy};
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < cuts.size(); ++i) best = rank(i) < rank(best) ? i : best;
    return best;
}

}  // namespace

DevicePlan::DevicePlan(const BackEnd& api, const BlurPlan& plan)
    : DeviceBlur(plan),
      back_end(&api),
      frame(std::make_shared<FrameTables>(plan.frame, layout)),
      needs(needs_of(*frame, cuts[0])) {
    std::vector<Needs> by_cut;
    by_cut.reserve(cuts.size());
    for (const Cut each : cuts) by_cut.push_back(needs_of(*frame, each));
    for (const double radius : plan.bounds.radii) {
        const std::shared_ptr<const FrameTables> other = tables_at(radius);
        for (std::size_t i = 0; i < cuts.size(); ++i)
            by_cut[i].include(needs_of(*other, cuts[i]), true);
    }
    const std::size_t best = best_cut(by_cut, plan.options.max_bytes);
    needs = by_cut[best];
    language = api.language;
    band_rows = cuts[best].band_rows;
    strip_width = cuts[best].strip_width;
    device_bytes = needs.total();
}

std::shared_ptr<const FrameTables> DevicePlan::tables_at(double radius) const {
    return std::make_shared<FrameTables>(blur->frame_at(radius, blur->thrift), layout);
}

Needs DevicePlan::needs_of(const FrameTables& any_frame, Cut any_cut) const {
    return {any_frame, layout, any_cut, layout.width, layout.width};
}

Executor* DevicePlan::lay_out(Arena& arena) const {
    const Rect image{0, 0, layout.width, layout.height};
    return arena.make<DeviceExecutor>(arena, *this, needs, image, image);
}

Report DevicePlan::run_tile(ConstView input, Point input_origin, View output, Point origin) const {
    const Needs own(*frame, layout, cut(), output.width, input.width);
    const Block memory = allocate(Arena::whole_lines(own.input) + own.output);
    Arena arena(memory.get());
    DeviceExecutor tile(arena, *this, own, {origin.x, origin.y, output.width, output.height},
                        {input_origin.x, input_origin.y, input.width, input.height});
    Workers caller(1);
    for (tile.start(); !tile.done();) {
        if (const int count = tile.rows_wanted(Input::image); count > 0) {
            tile.push(Input::image, input, count, caller);
            input = input.rows_from(count);
        }
        const int count = tile.rows_ready();
        tile.pull(output, count, caller);
        output = output.rows_from(count);
    }
    return tile.report();
}

void DevicePlan::run(const DeviceFrames& frames) const {
    const Rect image{0, 0, layout.width, layout.height};
    Arena no_bands;
    DeviceExecutor once(no_bands, *this, needs, image, image);
    once.run_on_device({{frames.input}}, {{frames.output}}, frames.queue);
    once.wait();
}

}  // namespace phasorblur::detail
