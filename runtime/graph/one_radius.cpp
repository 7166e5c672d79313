// Blurs a whole surface by one radius, as a live plan does with a mask or with no map. There is
// nothing to cut or to composite: it has one layer, or two that fade from one level to the next.
#include <algorithm>
#include <array>

#include "graph/graph_plan.hpp"
#include "graph/job.hpp"
#include "graph/stages.hpp"

namespace phasorblur::detail {
namespace {

/// Blurs only the rows that the next level needs, and takes the mean of each two columns. `window`
/// starts the taps' reach before the first of those pairs, less the blank row.
void blur_and_halve(const Job& job, const FoldedTaps& taps, const SlottedRows& window,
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

/// The stage has the last layer, or the one that fades into it.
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
    const SpanMarks from_coarser = coarser.marks();
    const bool adds = from_coarser != SpanMarks{};
    const FoldedTaps& taps = layer.taps;
    const Point reach = taps.reach();
    job.make_alike(surface.marks() | from_coarser, any_mark, [&](Range run, Marks sides) {
        Region blurred = job.output(run);
        if (adds) coarser.enlarge(run, 0, blurred, job.scratch);
        // Far from the subject every weight is 1.
        if (sides == outline_mark::far && !adds) blurred.plane(--blurred.planes).fill(layer.gain);
        if (layer.halves) {
            // Halving's own window starts a row and a column before the first pair.
            const SlottedRows window = surface.rows(run, {reach.x, reach.y - 1}).from({1, 1});
            blur_and_halve(job, taps, window, blurred, adds);
        } else if (taps.empty()) {
            blurred.copy(surface.rows(run));
        } else {
            taps.convolve(job.pyramid, surface.rows(run, reach), blurred, adds);
        }
    });
}

void halve_for_last_layer(const Job& job) {
    if (job.stack.layers().back().gain > 0) halve_planes(job);
}

}  // namespace

void halve_planes(const Job& job) {
    const InputWindow finer(job, 0);
    job.make_alike(finer.marks(), any_mark, [&](Range run, Marks /*marks*/) {
        const SlottedRows rows = finer.rows(run).last(job.stage().planes);
        job.pyramid.halve(rows.planes(), rows.slots(), job.output(run).buffer());
    });
}

StageId add_halving(Graph& graph, StageId finer, bool for_last_layer) {
    const Stage& input = graph[finer];
    Stage stage{for_last_layer ? halve_for_last_layer : halve_planes,
                input.level + 1,
                input.planes,
                {Link{finer}}};
    stage.sparse = input.sparse;
    stage.surface = input.surface;
    stage.black_planes = input.black_planes;
    stage.lazy = input.lazy;
    return graph.add(stage);
}

StageId add_whole_blur(Graph& graph, Link surface, bool halves, StageId coarser) {
    const Stage& input = graph[surface.from];
    Stage stage{blur_whole, input.level + (halves ? 1 : 0), input.planes, {surface, Link{coarser}}};
    stage.band_scratch = halves ? 2 * stage.planes : 0;
    stage.sparse = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
