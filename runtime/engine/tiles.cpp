#include "engine/tiles.hpp"

#include <algorithm>
#include <atomic>

#include "engine/strip.hpp"
#include "engine/tiling.hpp"
#include "engine/workers.hpp"

namespace phasorblur::detail {
namespace {

struct TileGrid {
    TileGrid(const Blueprint& blueprint, Range columns, Range rows)
        : strips(cut_into_strips(blueprint, columns)),
          runs(cut_into_runs(blueprint, rows, static_cast<int>(strips.size()))),
          tiles(static_cast<int>(strips.size() * runs.size())),
          workers(std::min(tiles, blueprint.threads)) {
        for (const Range strip : strips)
            worker_bytes = std::max(worker_bytes, strip_bytes(blueprint, strip));
    }

    Vector<Range> strips;
    Vector<Range> runs;
    int tiles;
    int workers;
    std::size_t worker_bytes = 0;
};

}  // namespace

Report run_tiles(const Blueprint& blueprint, ConstView input, Point input_origin, View output,
                 Point output_origin) {
    const TileGrid grid(blueprint, {output_origin.x, Index{output_origin.x} + output.width},
                        {output_origin.y, Index{output_origin.y} + output.height});
    const Block memory = allocate(grid.worker_bytes * grid.workers);
    std::atomic<int> next_tile{0};
    std::atomic<std::int64_t> non_finite_samples{0};

    Workers(grid.workers).run([&](int worker) {
        for (int tile = next_tile++; tile < grid.tiles; tile = next_tile++) {
            Arena arena(memory.get() + worker * grid.worker_bytes);
            Strip strip(arena, blueprint, grid.strips[tile % grid.strips.size()]);
            strip.start(grid.runs[tile / grid.strips.size()]);
            while (!strip.done()) {
                if (const Range ready = strip.ready(); ready.size() > 0) {
                    const auto row = static_cast<int>(ready.begin - output_origin.y);
                    strip.pull(output.rows_from(row), ready.size(), output_origin.x);
                } else {
                    const auto row = static_cast<int>(strip.next_input() - input_origin.y);
                    strip.push(input.rows_from(row), strip.rows_wanted(), input_origin.x);
                }
            }
            non_finite_samples += strip.non_finite_samples();
        }
    });
    return {non_finite_samples};
}

std::size_t tiles_bytes(const Blueprint& blueprint) {
    const TileGrid grid(blueprint, {0, blueprint.width.size}, {0, blueprint.height.size});
    return grid.worker_bytes * grid.workers;
}

}  // namespace phasorblur::detail
