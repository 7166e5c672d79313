// A live plan's matte: the guided filter's coefficients, which say how much of each pixel is
// blurred.
#include <algorithm>
#include <array>

#include "focus/focus_state.hpp"
#include "focus/stages.hpp"
#include "graph/code_ring.hpp"

namespace phasorblur::detail {
namespace {

constexpr TileFlags near_and_far = outline_flag::near | outline_flag::far;
/// The background's weight comes after the coefficients.
constexpr int weight_plane = coefficient_plane::count;

/// Makes the guide on mask_level. Its tile flags describe the mask.
void make_guide(const Job& job) {
    const Region guide = job.output(job.columns);
    const int plane = job.plan.guide_plane();
    if (job.codes != nullptr) {
        constexpr Index step = step_at(mask_level);
        std::array<Slot, most_band_rows> slots{};
        for (int i = 0; i < step * job.rows.size(); ++i)
            slots[i] =
                job.codes->nearest_slot(plane, step * (job.rows.begin - origin_at(mask_level)) + i);
        job.focus->pipelines().guide_of_codes(
            job.codes->planes_from(plane, step * (job.columns.begin - origin_at(mask_level)),
                                   sizeof(Code)),
            Buffer(slots.data(), {most_band_rows}), guide.buffer());
    } else {
        const InputWindow light(job, 0);
        const SlottedRows rows = light.rows(job.columns).only({plane, plane + 1});
        job.focus->pipelines().guide_of_light(rows.planes(), rows.slots(),
                                              job.plan.converter.white(), guide.buffer());
    }
    const InputWindow mask(job, 1);
    const SlottedRows values = mask.rows(job.columns, {guide_reach, 0});
    job.focus->pipelines().find_subject(values.planes(), values.slots(), job.inside(job.columns),
                                        job.ring().flags_buffer(job.columns, job.rows));
}

void fit_coefficients(const Job& job) {
    constexpr Point reach{guide_reach, guide_reach};
    const InputWindow guide(job, 0);
    const InputWindow mask(job, 1);
    job.make_alike(guide.flags({0, guide_reach}), any_flag, [&](Range run, TileFlags sides) {
        const Region coefficients = job.output(run);
        if (sides != near_and_far) {
            coefficients.plane(coefficient_plane::slope).fill(0);
            coefficients.only({coefficient_plane::offset, coefficients.planes})
                .fill(sides == outline_flag::far ? 1 : 0);
            return;
        }
        job.focus->pipelines().fit_coefficients(
            mask.rows(run, reach).planes(), mask.rows(run, reach).slots(),
            guide.rows(run, reach).planes(), guide.rows(run, reach).slots(), coefficients.buffer());
    });
}

void weigh_background(const Job& job) {
    const InputWindow light(job, 0);
    const InputWindow coefficients(job, 1);
    const int channels = job.plan.layout.channels;
    job.make_alike(coefficients.flags(), outline_flag::far, [&](Range run, TileFlags sides) {
        const Region background = job.output(run);
        const Region weight = background.plane(channels);
        sides == near_and_far ? coefficients.upsample(run, weight_plane, weight, job.scratch)
                              : weight.fill(1);
        job.focus->pipelines().weigh_background(light.rows(run).planes(), light.rows(run).slots(),
                                                weight.buffer(),
                                                background.only({0, channels}).buffer());
    });
}

/// With a depth map the matte already follows the picture, so the slope is 0.
void flat_coefficients(const Job& job) {
    const InputWindow composite(job, 0);
    const Region coefficients = job.output(job.columns);
    coefficients.plane(coefficient_plane::slope).fill(0);
    const SlottedRows sharp = composite.rows(job.columns);
    job.focus->pipelines().blurred_share(sharp.planes(), sharp.slots(), job.inside(job.columns),
                                         coefficients.plane(coefficient_plane::offset).buffer(),
                                         job.ring().flags_buffer(job.columns, job.rows));
}

}  // namespace

void draw_sharp_plane(const Job& job, const Region& layer, double radius) {
    // Merging in the sharp picture would erase a blurred foreground that thinly veils it. So under
    // a veil of 1 / per_veil or more, the merge takes only the half-rate picture, which has both.
    constexpr double per_veil = 128;
    const Bokeh& bokeh = job.plan.bokeh;
    const double veil =
        bokeh.live() ? per_veil * std::clamp(2 * (bokeh.in_least_live_radii(-radius) - 1), 0.0, 1.0)
                     : 0;
    const double sharpness = bokeh.live() ? 1 - bokeh.blurred_share(radius) : noise_left_by(radius);
    job.focus->pipelines().sharp_plane(
        layer.only({1, layer.planes - bokeh.fringe_planes()}).buffer(),
        static_cast<float>(sharpness), static_cast<float>(veil), job.plan.converter.white(),
        layer.plane(0).buffer());
}

StageId add_mask_coefficients(Graph& graph, StageId light, StageId mask) {
    Stage guide{make_guide, mask_level, 1, {Link{light}, Link{mask, {guide_reach, 0}}}};
    guide.flagged = true;
    const Point reach{guide_reach, guide_reach};
    Stage stage{fit_coefficients,
                mask_level,
                weight_plane + 1,
                {Link{graph.add(guide), reach}, Link{mask, reach}}};
    stage.flagged = true;
    return graph.add(stage);
}

StageId add_background(Graph& graph, StageId light, StageId coefficients) {
    const int channels = graph[light].planes;
    Stage stage{
        weigh_background, graph[light].level, channels + 1, {Link{light}, Link{coefficients}}};
    stage.sparse = stage.bordered = true;
    stage.black_planes = channels;
    return graph.add(stage);
}

StageId add_depth_coefficients(Graph& graph, StageId composite) {
    Stage stage{
        flat_coefficients, graph[composite].level, coefficient_plane::count, {Link{composite}}};
    stage.flagged = true;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
