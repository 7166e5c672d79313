// Inpainting. A lens sees a little way behind each outline, where the sharp picture has no data.
//
// This is pull-push interpolation. Samples from the far side of each outline are summed up a
// pyramid and spread back down it, with each level outweighing the coarser ones. So a hole takes
// the colour of the closest visible background.
#include <algorithm>
#include <cmath>

#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// A level has full weight for a surface whose radius is at most this many of its cells. The weight
/// falls to 0 at twice that.
constexpr double cells_in_radius = 1.5;

/// Sizes in pixels.
struct FillCells {
    double useless;  ///< Levels with cells up to this would have no weight.
    double coarsest;
};

/// The pyramid's top fades over the levels whose cells are within a factor of 2 of the wanted size,
/// so that no level pops in or out as the radius changes.
void push_fill(const Job& job) {
    const auto cell = static_cast<double>(step_at(job.stage().level));
    // The samples' own level may be coarser than the wanted cell.
    const double finest =
        static_cast<double>(step_at(std::max(job.focus->plan.map_levels.finer(), 1)));
    const double wanted = std::max(job.focus->plan.fill_cell(job.radii), finest);
    const double presence = std::clamp(2 * wanted / cell - 1, 0.0, 1.0);
    if (presence == 0) return job.ring().clear(job.columns, job.rows);
    // Each level weighs four times as much as the next.
    const auto gain = static_cast<float>(presence * (wanted / cell) * (wanted / cell));
    const auto least = static_cast<float>(std::clamp(2 * cell / wanted - 1, 0.0, 1.0));
    const auto full_weight = static_cast<float>(position_of_radius(cells_in_radius * cell));
    const auto too_fine = static_cast<float>(position_of_radius(2 * cells_in_radius * cell));

    const InputWindow samples(job, 0);
    const InputWindow coarser(job, 1);
    const bool last = job.stage().inputs[1].from == no_stage;
    const SpanFlags sample_flags = samples.flags();
    job.make_where(sample_flags | coarser.flags(), any_flag, [&](Range run) {
        last ? job.output(run).fill(0) : coarser.upsample(run, 0, job.output(run), job.scratch);
    });
    job.where(sample_flags, any_flag, [&](Range run) {
        const SlottedRows sums = samples.rows(run).last(job.stage().planes + 1);
        const Region fill = job.output(run);
        job.focus->pipelines().push_fill(sums.planes(), sums.slots(), gain, too_fine,
                                         1 / (too_fine - full_weight), least, fill.buffer(),
                                         fill.buffer());
    });
}

StageId add_fill_from(Graph& graph, StageId sums, int planes, FillCells cells) {
    const int level = graph[sums].level;
    const auto cell = static_cast<double>(step_at(level));
    StageId coarser = no_stage;
    if (level == 0 || cell < cells.coarsest) {
        // The far side's planes come last among the samples, and the pyramid holds only those.
        Stage pull{downsample_planes, level + 1, planes + 1, {Link{sums}}};
        pull.sparse = true;
        coarser = add_fill_from(graph, graph.add(pull), planes, cells);
        if (level == 0 || cell <= cells.useless) return coarser;
    }
    Stage push{push_fill, level, planes, {Link{sums}, Link{coarser}}};
    push.sparse = true;
    return graph.add(push);
}

}  // namespace

double fill_cell_for(double in_front, double behind) {
    // Pulling and pushing each spread a sample by a cell and a half, faintly at the end. A
    // foreground's hole must be spanned in full, but a background's fades well before its reach.
    return std::max(in_front / 2, behind / 2.5);
}

StageId add_fill(Graph& graph, StageId samples, double cell, double least_radius) {
    const double useless =
        std::min(least_radius / (2 * cells_in_radius), fill_cell_for(0, least_radius) / 2);
    return add_fill_from(graph, samples, graph[samples].planes / 2, {useless, cell});
}

}  // namespace phasorblur::detail
