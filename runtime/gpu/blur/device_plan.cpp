#include "gpu/blur/device_plan.hpp"

#include <algorithm>
#include <tuple>

#include "gpu/blur/executor.hpp"

namespace phasorblur::detail {
namespace {

/// From the fewest launches to the least memory. None has more work groups than any API allows.
constexpr std::array<Partition, 7> partitions = {
    {{256, 4096}, {128, 4096}, {64, 4096}, {32, 4096}, {32, 1024}, {8, 1024}, {2, 256}}};

/// What every API lets a kernel address.
constexpr std::size_t most_buffer_bytes = std::size_t{128} << 20;
/// What any GPU can spare. A plan exceeds it only to avoid bands of under 32 rows.
constexpr std::size_t modest_bytes = std::size_t{256} << 20;
/// An allowance for the stream itself, so that the chosen partition really fits.
constexpr std::size_t stream_bytes = 4096;

std::size_t best_partition(const std::vector<BufferSizes>& sizes, std::size_t max_bytes) {
    const auto rank = [&](std::size_t i) {
        const std::size_t all = sizes[i].total() + sizes[i].input + sizes[i].output + stream_bytes;
        const bool is_greedy = sizes[i].total() > modest_bytes && partitions[i].band_rows > 32;
        return std::tuple{std::max(all, max_bytes), std::max(sizes[i].largest(), most_buffer_bytes),
                          is_greedy};
    };
    std::size_t best = 0;
    for (std::size_t i = 1; i < partitions.size(); ++i) best = rank(i) < rank(best) ? i : best;
    return best;
}

}  // namespace

DevicePlan::DevicePlan(const BackEnd& api, const BlurPlan& plan)
    : DeviceBlur(plan),
      back_end(&api),
      image_plan(std::make_shared<ImageTables>(plan.image_plan, layout)),
      sizes(sizes_of(*image_plan, partitions[0])) {
    std::vector<BufferSizes> by_partition;
    by_partition.reserve(partitions.size());
    for (const Partition each : partitions) by_partition.push_back(sizes_of(*image_plan, each));
    for (const double radius : plan.bounds.radii) {
        const std::shared_ptr<const ImageTables> other = tables_at(radius);
        for (std::size_t i = 0; i < partitions.size(); ++i)
            by_partition[i].include(sizes_of(*other, partitions[i]), true);
    }
    if (!plan.bounds.radii.empty() && plan.saving < MemorySaving::lean) {
        for (BufferSizes& each : by_partition) each.allow_more_phases();
    }
    const std::size_t best = best_partition(by_partition, plan.options.max_bytes);
    sizes = by_partition[best];
    language = api.language;
    band_rows = partitions[best].band_rows;
    strip_width = partitions[best].strip_width;
    device_bytes = sizes.total();
}

std::shared_ptr<const ImageTables> DevicePlan::tables_at(double radius) const {
    return std::make_shared<ImageTables>(blur->image_plan_at(radius, blur->saving), layout);
}

BufferSizes DevicePlan::sizes_of(const ImageTables& any_plan, Partition any_partition) const {
    return {any_plan, layout, any_partition, layout.width, layout.width};
}

Executor* DevicePlan::lay_out(Arena& arena) const {
    const Rect image{0, 0, layout.width, layout.height};
    return arena.make<DeviceExecutor>(arena, *this, sizes, image, image);
}

Report DevicePlan::run_tile(ConstView input, Point input_origin, View output, Point origin) const {
    const BufferSizes tile_sizes(*image_plan, layout, partition(), output.width, input.width);
    const AlignedMemory memory = allocate(Arena::whole_lines(tile_sizes.input) + tile_sizes.output);
    Arena arena(memory.get());
    DeviceExecutor tile(arena, *this, tile_sizes, {origin.x, origin.y, output.width, output.height},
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
    DeviceExecutor once(no_bands, *this, sizes, image, image);
    once.run_on_device({{frames.input}}, {{frames.output}}, frames.queue);
    once.wait();
}

}  // namespace phasorblur::detail
