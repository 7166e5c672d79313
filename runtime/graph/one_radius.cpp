// Blurs a whole surface by one radius, as a live plan does with a mask or with no map. No layers
// are extracted or composited. There is one blur, or a cross-fade between two on adjacent levels.
#include <algorithm>
#include <array>

#include "graph/graph_plan.hpp"
#include "graph/job.hpp"
#include "graph/stages.hpp"

namespace phasorblur::detail {
namespace {

/// Blurs and downsamples in one step. It computes only the rows that the next level needs, each
/// half way between two input rows, and averages pairs of columns. `window` starts the taps' reach
/// to the left of the first pair, and one row less above, since the taps' middle row is unused.
void blur_and_downsample(const Job& job, const FoldedTaps& taps, const SlottedRows& window,
                         const Region& output, bool adds) {
    const int above = taps.reach().y;
    std::array<Slot, 2 * farthest_layer_tap + 1> slots;
    const SlottedRows rows{window.first, window.plane_stride, window.plane_count, slots.data(),
                           2 * above + 1};
    for (int y = 0; y < output.size.y; ++y) {
        for (int j = 0; j <= 2 * above; ++j)
            slots[j] = window.slot_list[2 * y + (j > above ? j - 1 : j)];
        for (int left = 0; left < output.size.x; left += most_span_columns / 2) {
            const int width = std::min(most_span_columns / 2, output.size.x - left);
            const Region wide = Scratch(job.scratch).take({2 * width, 1}, output.planes);
            taps.convolve(job.pyramid, rows.from({2 * left, 0}), wide);
            Buffer row =
                FloatRow{output.row(y, 0) + left, output.plane_stride}.buffer(width, output.planes);
            job.plan.pipelines->sum_pairs(wide.buffer(), 0.5F, row, adds, row);
        }
    }
}

/// The layer that this stage blurs: the last, or the one that cross-fades into it.
const Layer& layer_of(const Job& job) {
    const int level = job.graph[job.stage().inputs[0].from].level;
    const auto& layers = job.stack.layers();
    const bool last =
        layers.back().level == level && layers.back().halves == (job.stage().level > level);
    return layers.end()[last ? -1 : -2];
}

void blur_whole(const Job& job) {
    const Layer& layer = layer_of(job);
    const bool is_last = job.stage().inputs[1].from == no_stage;
    if (is_last && layer.gain == 0) return job.ring().clear(job.columns, job.rows);
    const InputWindow surface(job, 0);
    const InputWindow coarser(job, 1);
    const SpanFlags from_coarser = coarser.flags();
    const bool adds = from_coarser != SpanFlags{};
    const Point reach = layer.reach;
    const bool one_weight = job.stage().planes == job.graph[job.stage().inputs[0].from].planes;
    job.make_alike(surface.flags() | from_coarser, any_flag, [&](Range run, TileFlags sides) {
        Region blurred = job.output(run);
        if (adds) coarser.upsample(run, 0, blurred, job.scratch);
        // Far from the subject every weight is 1.
        if (sides == outline_flag::far && !adds && one_weight)
            blurred.plane(--blurred.planes).fill(layer.gain);
        if (layer.halves) {
            // A downsampling stage's window already starts one row and one column before the first
            // pair.
            const SlottedRows window = surface.rows(run, {reach.x, reach.y - 1}).from({1, 1});
            blur_and_downsample(job, layer.taps, window, blurred, adds);
        } else {
            job.blur(layer, surface.rows(run, reach), run, blurred, adds);
        }
    });
}

void downsample_for_last_layer(const Job& job) {
    if (job.stack.layers().back().gain > 0) downsample_planes(job);
}

}  // namespace

void downsample_planes(const Job& job) {
    const InputWindow finer(job, 0);
    job.make_alike(finer.flags(), any_flag, [&](Range run, TileFlags /*flags*/) {
        const SlottedRows rows = finer.rows(run).last(job.stage().planes);
        job.pyramid.downsample(rows.planes(), rows.slots(), job.output(run).buffer());
    });
}

StageId add_downsampling(Graph& graph, StageId finer, bool for_last_layer) {
    const Stage& input = graph[finer];
    Stage stage{for_last_layer ? downsample_for_last_layer : downsample_planes,
                input.level + 1,
                input.planes,
                {Link{finer}}};
    stage.sparse = input.sparse;
    stage.bordered = input.bordered;
    stage.black_planes = input.black_planes;
    stage.lazy = input.lazy;
    return graph.add(stage);
}

StageId add_whole_blur(Graph& graph, Link surface, bool halves, StageId coarser,
                       int fringe_planes) {
    const Stage& input = graph[surface.from];
    Stage stage{blur_whole,
                input.level + (halves ? 1 : 0),
                input.planes + fringe_planes,
                {surface, Link{coarser}}};
    stage.band_scratch = halves ? 2 * stage.planes : 0;
    stage.sparse = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
