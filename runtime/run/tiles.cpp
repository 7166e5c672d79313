#include "run/tiles.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

#include "base/workers.hpp"
#include "engine/tiling.hpp"
#include "run/pixel_strip.hpp"

namespace phasorblur::detail {
namespace {

std::size_t strip_bytes(const PlanePlan& plan, Range columns) {
    return Arena::bytes_for([&](Arena& arena) { return PixelStrip(arena, plan, columns); });
}

std::size_t list_bytes(std::size_t strips, std::size_t runs) {
    return (strips + runs) * sizeof(Range);
}

/// At a low rate, long rows keep the resamplers fed. So threads take runs of rows rather than
/// strips, if the runs' margins cost little and memory is not short.
bool shares_rows(const StripPlan& plan, int rows, int threads) {
    constexpr int margins_per_run = 5;
    return plan.rates && plan.band_rows > 2 &&
           rows / threads >= Index{margins_per_run} * (plan.halo.y + plan.band_rows);
}

}  // namespace

std::size_t Tiles::bytes_for_any(const PlanePlan& plan, int threads, bool tightly) {
    const auto width = static_cast<int>(plan.blur.width.size);
    const Tiles whole(plan, {0, 0, width, static_cast<int>(plan.blur.height.size)}, threads);

    // A tile can always be cut into strips one granule wide. But such a strip can need more memory
    // than a narrow plane does, because it may be misaligned with cache lines and, at a low rate,
    // with the resamplers' blocks.
    const StripPlan& blur = plan.blur;
    const int block = blur.pipelines->column_block;
    const auto late = static_cast<Index>(blur.rates ? (block + 1) * blur.ratio_across() : 0);
    const Index half = (std::min(width, granule) + late) / 2 + 1;
    const std::size_t narrow = strip_bytes(plan, Range{width / 2, width / 2}.widened(half));
    const std::size_t ring_rows = 2 * (blur.passes->half_height + 4 * low_band_rows);
    const std::size_t late_lines = 2 * ring_rows * blur.channels * Arena::alignment;
    const std::size_t ample = narrow + std::min(narrow / 3, late_lines);
    // Trying every tile is quick enough in a very narrow plane, where the estimate is most
    // generous.
    if ((!tightly && width > granule / 4) || ample <= whole.bytes())
        return std::max(whole.bytes(), ample);

    const std::size_t lists = list_bytes(width / granule + 1, threads);
    std::size_t most = whole.bytes();
    for (int x = 0; x < width; ++x)
        most = std::max(most, strip_bytes(plan, {x, std::min(x + granule, width)}) + lists);
    return most;
}

Tiles::Tiles(const PlanePlan& plan, Rect area, int threads, std::size_t most_bytes)
    : plan_(&plan), area_(area) {
    const Range columns{area.x, Index{area.x} + area.width};
    set_strips(cut_into_strips(plan.blur, columns,
                               shares_rows(plan.blur, area.height, threads) ? 1 : threads));
    const auto strips = static_cast<int>(strips_.size());
    runs_ = cut_into_runs(plan.blur, {area.y, Index{area.y} + area.height}, strips_, threads);
    workers_ = std::min(strips * static_cast<int>(runs_.size()), threads);

    while (bytes() > most_bytes && workers_ > 1) --workers_;
    if (bytes() > most_bytes) set_strips(cut_evenly(columns, columns.size(), granule));
}

void Tiles::set_strips(Vector<Range> strips) {
    strips_ = std::move(strips);
    worker_bytes_ = 0;
    for (const Range columns : strips_)
        worker_bytes_ = std::max(worker_bytes_, strip_bytes(*plan_, columns));
}

std::size_t Tiles::bytes() const {
    return worker_bytes_ * workers_ + Workers::bytes(workers_) +
           list_bytes(strips_.size(), runs_.size());
}

Report Tiles::run(ConstView input, Point origin, View output) const {
    const AlignedMemory memory = allocate(worker_bytes_ * workers_);
    const auto across = static_cast<int>(strips_.size());
    std::atomic<std::int64_t> non_finite_samples{0};

    const int tiles = across * static_cast<int>(runs_.size());
    Workers(workers_).share_out(tiles, true, [&](int tile, int worker) {
        Arena arena(memory.get() + worker * worker_bytes_);
        PixelStrip strip(arena, *plan_, strips_[tile % across]);
        strip.start(runs_[tile / across]);
        while (!strip.done()) {
            if (const Range ready = strip.ready(); ready.size() > 0) {
                const auto row = static_cast<int>(ready.begin - area_.y);
                strip.pull(output.rows_from(row), ready.size(), area_.x);
            } else {
                const auto row = static_cast<int>(strip.next_input() - origin.y);
                strip.push(input.rows_from(row), strip.rows_wanted(), origin.x);
            }
        }
        non_finite_samples += strip.non_finite_samples();
    });
    return {non_finite_samples};
}

}  // namespace phasorblur::detail
