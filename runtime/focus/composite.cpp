// Composites the blurred layers from front to back, and inpaints what they leave uncovered.
#include <algorithm>
#include <array>

#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// How far coverage may fall short of 1 without counting as a hole. With a depth map it dips
/// wherever a surface's radius varies. With a mask or a matte the subject is sharp, so only the
/// kernel's ripple needs allowing for.
constexpr float dip_in_depth = 0.05F;
constexpr float dip_in_mask = 0.005F;

float dip_for(const Job& job) {
    return job.radii.only_ends || job.plan.matte_size ? dip_in_mask : dip_in_depth;
}

/// Upsamples the layers of a coarser level. Their radii are all large, which sets the sharp plane.
void upsample_blurred(const Job& job, const InputWindow& coarser, Side side, Range run,
                      const Region& to, Scratch scratch) {
    const int sharp_planes = job.plan.sharp_planes();
    coarser.upsample(run, 0, to.only({sharp_planes, sharp_planes + coarser.planes()}), scratch);
    if (sharp_planes > 0) draw_sharp_plane(job, to, static_cast<int>(side) * max_radius);
}

/// Inpaints the holes in a run of tiles, divides by the coverage, and writes the result.
void fill_holes(const Job& job, Range run, const SlottedRows& sums, const InputWindow& fill,
                const SpanFlags& fill_flags, const Region& room, Scratch scratch) {
    const auto first = static_cast<int>((run.begin - job.columns.begin) / tile_columns);
    const int tiles = run.size() / tile_columns;
    const int fringe_planes = job.plan.bokeh.fringe_planes();
    SpanFlags filled{};
    if (std::any_of(&fill_flags[first], &fill_flags[first] + tiles,
                    [](TileFlags m) { return m != 0; })) {
        each_coverage(sums.plane_count, fringe_planes, [&](Range planes, int /*colour*/) {
            std::array<SpanFlags, most_band_rows> holes;
            const SlottedRows coverage = sums.only(planes).last(1);
            job.pyramid.find_holes(coverage.planes(), coverage.slots(), dip_for(job),
                                   job.inside(run),
                                   Buffer(holes.data(), {0, tiles, 1},
                                          {0, job.rows.size(), static_cast<int>(filled.size())}));
            for (int i = 0; i < tiles; ++i) {
                for (int y = 0; y < job.rows.size(); ++y)
                    filled[first + i] |= holes[y][i] & fill_flags[first + i];
            }
        });
    }
    const auto finish = [&](Range alike, bool fills) {
        const Range columns = alike.within(run);
        if (columns.size() == 0) return;
        const Region inpainted = fills ? room.part(0, columns.size()) : Region::zeros();
        if (fills) upsample_blurred(job, fill, Side::back, columns, inpainted, scratch);
        const SlottedRows rows = sums.from({static_cast<int>(columns.begin - run.begin), 0});
        each_coverage(sums.plane_count, fringe_planes, [&](Range planes, int colour) {
            Region light = job.output(columns);
            Region own_fill = inpainted;
            if (colour >= 0) {
                // The one colour, with the fill's weight as the plane after it.
                const int plane = job.plan.sharp_planes() + colour;
                own_fill = inpainted.only({plane, plane + 2});
                own_fill.plane_stride *= light.planes - plane;
                light = light.plane(plane);
            }
            job.focus->pipelines().fill_holes(rows.only(planes).planes(), rows.slots(),
                                              own_fill.buffer(), dip_for(job), light.buffer());
        });
    };
    job.each_run([&](int i) { return filled[i] != 0; }, finish);
}

void composite(const Job& job) {
    const InputWindow front(job, 0);
    const InputWindow finest(job, 1);
    const InputWindow back(job, 2);
    const InputWindow fill(job, 3);
    const SpanFlags in_front = front.flags();
    const SpanFlags at_finest = finest.flags();
    const SpanFlags behind = back.flags();
    const SpanFlags fill_flags = fill.flags();

    const int planes = job.stage().planes + 1 + job.plan.bokeh.fringe_planes();
    const auto present = [&](int i) {
        return std::array{in_front[i] != 0, at_finest[i] != 0, behind[i] != 0};
    };
    job.each_run(present, [&](Range run, std::array<bool, 3> has) {
        const auto [has_front, has_finest, has_back] = has;
        Scratch scratch = job.scratch;
        const ScratchRegion scratch_sums = scratch.take(job.size_of(run), planes);
        const ScratchRegion upsampled = scratch.take(scratch_sums.size, scratch_sums.planes);
        // The frontmost input starts the sums. It is read in place if it needs no upsampling.
        SlottedRows sums = scratch_sums.rows();
        const auto add = [&](const SlottedRows& layers, float dip) {
            put_under(job, layers, sums, dip, scratch_sums);
            sums = scratch_sums.rows();
        };
        if (has_front || (has_back && !has_finest)) {
            upsample_blurred(job, has_front ? front : back, has_front ? Side::front : Side::back,
                             run, scratch_sums, scratch);
        } else if (has_finest) {
            sums = finest.rows(run).only({0, planes});
        } else {
            scratch_sums.fill(0);
        }
        if (has_front && has_finest) {
            const SlottedRows rows_here = finest.rows(run);
            if (rows_here.plane_count == planes) {
                add(rows_here, 0);
            } else {
                // A foreground whose layers span both levels must be summed first, or the layers
                // behind it would take part of its aperture.
                add(rows_here.only({planes, rows_here.plane_count}), 0);
                job.focus->pipelines().added_since(rows_here.planes(), rows_here.slots(),
                                                   upsampled.buffer());
                add(upsampled.rows(), 0);
            }
        }
        if (has_back && (has_front || has_finest)) {
            upsample_blurred(job, back, Side::back, run, upsampled, scratch);
            add(upsampled.rows(), dip_for(job));
        }
        fill_holes(job, run, sums, fill, fill_flags, upsampled, scratch);
    });
}

}  // namespace

void put_under(const Job& job, const SlottedRows& layers, const SlottedRows& before, float dip,
               const Region& sums) {
    each_coverage(sums.planes, job.plan.bokeh.fringe_planes(), [&](Range planes, int /*colour*/) {
        job.focus->pipelines().under(layers.only(planes).planes(), layers.slots(),
                                     before.only(planes).planes(), before.slots(), dip,
                                     sums.only(planes).buffer());
    });
}

StageId add_composite(Graph& graph, const DefocusPlan& plan, StageId front, StageId finest,
                      StageId back, StageId fill) {
    const int channels = plan.sharp_planes() + plan.layout.channels;
    Stage stage{composite,
                plan.bokeh.finest_level(),
                channels,
                {Link{front}, Link{finest}, Link{back}, Link{fill}}};
    stage.band_scratch = 2 * (channels + 1 + plan.bokeh.fringe_planes());
    return graph.add(stage);
}

}  // namespace phasorblur::detail
