// Blurs a whole surface by one radius, as a live plan does with a mask or with no map. There is
// nothing to cut or to composite: it has one layer, or two that fade from one level to the next.
#include "focus/defocus_plan.hpp"
#include "focus/job.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

void blur_whole(const Job& job) {
    const InputWindow surface(job, 0);
    const InputWindow coarser(job, 1);
    // The sharp layer comes first, and may be on the same level.
    const auto& layers = job.setting.stack->layers();
    const Layer& layer =
        layers.back().level == job.stage().level ? layers.back() : layers.end()[-2];
    const FoldedTaps& taps = layer.taps;
    if (layer.gain == 0) return job.ring().clear(job.columns, job.rows);
    const SpanMarks from_coarser = coarser.marks();
    const bool adds = from_coarser != SpanMarks{};
    job.make_where(surface.marks() | from_coarser, any_mark, [&](Range run) {
        const Region blurred = job.output(run);
        if (adds) coarser.enlarge(run, 0, blurred, job.scratch);
        taps.empty() ? blurred.copy(surface.rows(run))
                     : taps.convolve(job.pipelines, surface.rows(run, taps.reach()), blurred, adds);
    });
}

void halve_planes(const Job& job) {
    const InputWindow finer(job, 0);
    job.make_where(finer.marks(), any_mark, [&](Range run) {
        const SlottedRows rows = finer.rows(run);
        job.pipelines.halve(rows.planes(), rows.slots(), job.output(run).buffer());
    });
}

}  // namespace

StageId add_halving(Graph& graph, StageId finer) {
    const Stage& input = graph[finer];
    Stage stage{halve_planes, input.level + 1, input.planes, {Link{finer}}};
    stage.sparse = input.sparse;
    stage.surface = input.surface;
    stage.black_planes = input.black_planes;
    stage.lazy = input.lazy;
    return graph.add(stage);
}

StageId add_whole_blur(Graph& graph, Link surface, StageId coarser) {
    const Stage& input = graph[surface.from];
    Stage stage{blur_whole, input.level, input.planes, {surface, Link{coarser}}};
    stage.sparse = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
