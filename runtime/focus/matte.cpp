// From the light and the maps to two surfaces, a near one and a far one.
#include <algorithm>
#include <array>
#include <cmath>

#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// The planes of outlines that unmixing reads.
constexpr int unmixed_planes = outline_plane::uncertainty + 1;

using ProbeRings = std::array<std::int32_t, probe_rings>;

/// The radii of the rings of probes, in samples of `level`, for a map whose resolution is that of
/// `map_level`. A full-size map can have edges many pixels wide, while a small map's edges span
/// only a few of its samples.
ProbeRings probe_rings_for(int map_level, int level) {
    ProbeRings rings = map_level < 2 ? ProbeRings{1, 2, 4, 7} : ProbeRings{1, 1, 2, 3};
    for (std::int32_t& ring : rings) ring <<= map_level - level;
    return rings;
}

void trace_outlines(const Job& job) {
    const DefocusPlan& plan = job.focus->plan;
    const bool has_depth = job.stage().inputs[0].from != no_stage;
    const bool has_mask = job.stage().inputs[1].from != no_stage;
    // The pipeline ignores an absent map, so the other is passed in its place.
    const InputWindow depth_window(job, has_depth ? 0 : 1);
    const InputWindow mask_window(job, has_mask ? 1 : 0);
    const Point reach{0, job.stage().inputs[has_depth ? 0 : 1].reach.y};
    const SlottedRows depth = depth_window.rows(job.columns, reach);
    const SlottedRows mask = mask_window.rows(job.columns, reach);
    const ProbeRings depth_rings = probe_rings_for(plan.map_levels.depth, job.stage().level);
    const ProbeRings mask_rings = probe_rings_for(plan.map_levels.mask, job.stage().level);

    const Region outlines = job.output(job.columns);
    const auto trace = !has_mask    ? job.focus->pipelines().trace_depth
                       : !has_depth ? job.focus->pipelines().trace_mask
                                    : job.focus->pipelines().trace_both;
    trace(depth.planes(), depth.slots(), Buffer(depth_rings.data(), {probe_rings}), mask.planes(),
          mask.slots(), Buffer(mask_rings.data(), {probe_rings}),
          Buffer(job.focus->setting.layering.data(), {layering_field::count}),
          static_cast<float>(step_at(job.stage().level)), outlines.buffer());
    job.focus->pipelines().find_outlines(outlines.buffer(), job.inside(job.columns),
                                         job.ring().flags_buffer(job.columns, job.rows));
}

void sample_sides(const Job& job) {
    const InputWindow light(job, 0);
    const InputWindow outlines(job, 1);
    const int channels = job.plan.layout.channels;
    job.make_where(outlines.flags(), outline_flag::samples, [&](Range run) {
        const Region near = job.output(run);
        const Region far = near.only({channels + 1, near.planes});
        job.focus->pipelines().sample_sides(
            light.rows(run).planes(), light.rows(run).slots(), outlines.rows(run).planes(),
            outlines.rows(run).slots(), job.plan.converter.white(),
            near.only({0, channels}).buffer(), near.plane(channels).buffer(),
            far.only({0, channels}).buffer(), far.plane(channels).buffer(),
            far.plane(channels + 1).buffer());
    });
}

void mean_sides(const Job& job) {
    const InputWindow samples(job, 0);
    const InputWindow outlines(job, 1);
    const int channels = job.plan.layout.channels;
    const FoldedTaps& taps = job.focus->plan.side_taps;
    job.make_where(outlines.flags(), outline_flag::uncertain, [&](Range run) {
        const Region sums = Scratch(job.scratch).take(job.size_of(run), 2 * (channels + 1));
        taps.convolve(job.pyramid, samples.rows(run, taps.reach()), sums);
        const Region sides = job.output(run);
        job.focus->pipelines().mean_sides(sums.buffer(), sides.only({0, channels}).buffer(),
                                          sides.only({channels, sides.planes}).buffer());
    });
}

/// Which sides of outlines a tile holds. A pixel that is not split is kept in the far surface.
enum class Holds { near, far, both };

Holds holds(TileFlags flags) {
    const bool near = (flags & outline_flag::near) != 0;
    const bool far = (flags & outline_flag::far) != 0;
    if ((flags & outline_flag::uncertain) != 0 || (near && far)) return Holds::both;
    return near ? Holds::near : Holds::far;
}

/// Writes the far surface to its own ring, and the near surface to the next stage's.
void split_surfaces(const Job& job) {
    const InputWindow light(job, 0);
    const InputWindow outlines(job, 1);
    const InputWindow sides(job, 2);
    const TiledRing& far_ring = job.ring();
    const TiledRing& near_ring = job.rings[job.id + 1];
    const int channels = job.plan.layout.channels;
    const Range colours{0, channels};
    const int alpha = channels;
    const int position = channels + 1;

    const auto unmix = [&](Range run, const Region& near, const Region& far) {
        Scratch scratch = job.scratch;
        const Region outline = scratch.take(job.size_of(run), unmixed_planes);
        outlines.upsample(run, 0, outline, scratch);
        // With no colours for the sides, alpha stays the map's.
        Region side_colours = Region::zeros(2 * channels);
        if (job.focus->plan.fidelity.unmixes) {
            side_colours = scratch.take(job.size_of(run), 2 * channels);
            sides.upsample(run, 0, side_colours, scratch);
        }
        job.focus->pipelines().unmix(
            light.rows(run).planes(), light.rows(run).slots(), outline.buffer(),
            side_colours.buffer(), job.plan.converter.white(), near.plane(position).buffer(),
            far.plane(position).buffer(), near.plane(alpha).buffer(), far.plane(alpha).buffer(),
            near.only(colours).buffer(), far.only(colours).buffer());
    };
    const auto flagging = job.stack.flagging(Side::both, job.stage().level);
    const auto find_layers = [&](const TiledRing& ring, Range run) {
        job.focus->pipelines().find_layers(
            ring.region(run, job.rows).only({alpha, position + 1}).buffer(),
            Buffer(flagging.data(), {flagging_field::count}), job.inside(run),
            ring.flags_buffer(run, job.rows));
    };

    const auto keep_whole = [&](Range run, const Region& far, bool near_side) {
        far.only(colours).copy(light.rows(run));
        far.plane(alpha).fill(1);
        if (!job.radii.only_ends) {
            outlines.upsample(
                run, near_side ? outline_plane::near_position : outline_plane::far_position,
                far.plane(position), job.scratch);
            return find_layers(far_ring, run);
        }
        // A mask has only two positions, so the first tile's flags hold for the whole run.
        const double radius = near_side ? 0 : job.radii.farthest;
        far.plane(position).fill(static_cast<float>(position_of_radius(radius)));
        const Range first_tile{run.begin, run.begin + tile_columns};
        find_layers(far_ring, first_tile);
        far_ring.set_flags(run, job.rows, far_ring.flags_at(first_tile, job.rows.begin));
    };

    const SpanFlags flags = outlines.flags();
    job.each_run([&](int tile) { return holds(flags[tile]); },
                 [&](Range run, Holds held) {
                     const Region far = far_ring.region(run, job.rows);
                     if (held != Holds::both) {
                         keep_whole(run, far, held == Holds::near);
                         return near_ring.clear(run, job.rows);
                     }
                     unmix(run, near_ring.region(run, job.rows), far);
                     find_layers(near_ring, run);
                     find_layers(far_ring, run);
                 });
}

}  // namespace

StageId add_outlines(Graph& graph, const DefocusPlan& plan, StageId depth, StageId mask) {
    Stage stage{trace_outlines, plan.map_levels.finer(), outline_plane::count};
    const int reach = std::max(probe_rings_for(plan.map_levels.depth, stage.level).back(),
                               probe_rings_for(plan.map_levels.mask, stage.level).back());
    stage.inputs = {Link{depth, {reach, reach}}, Link{mask, {reach, reach}}};
    stage.flagged = true;
    return graph.add(stage);
}

StageId add_samples(Graph& graph, StageId light, StageId outlines) {
    const int channels = graph[light].planes;
    Stage stage{sample_sides, graph[light].level, 2 * channels + 3, {Link{light}, Link{outlines}}};
    stage.sparse = true;
    return graph.add(stage);
}

FoldedTaps side_taps_at(int level) {
    // The taps must reach from one end of a soft edge to the pure samples beyond its other end.
    // They fall with distance, so that the nearest samples count most.
    const int half = (level < 2 ? 2 : 1) * tap_chunk_columns - 1;
    TapGrid taps({half, half});
    for (int j = -half; j <= half; ++j) {
        for (int i = -half; i <= half; ++i) {
            const double squared = i * i + j * j;
            const double window = std::max(1 - squared / ((half + 1) * (half + 1)), 0.0);
            taps.at(i, j) = static_cast<float>(window / (1 + squared));
        }
    }
    return {taps, false};
}

StageId add_sides(Graph& graph, const DefocusPlan& plan, StageId samples, StageId outlines) {
    // Upsampling reads up to this many samples away.
    const int beside = graph[outlines].level == 0 ? 0 : 3;
    Stage stage{mean_sides, graph[samples].level, 2 * plan.layout.channels};
    stage.inputs = {Link{samples, plan.side_taps.reach()}, Link{outlines, {beside, beside}}};
    stage.band_scratch = stage.planes + 2;
    stage.sparse = true;
    return graph.add(stage);
}

Surfaces add_matte(Graph& graph, StageId light, StageId outlines, StageId sides) {
    const int channels = graph[light].planes;
    Stage stage{split_surfaces,
                graph[light].level,
                channels + 2,
                {Link{light}, Link{outlines}, Link{sides}}};
    stage.band_scratch = unmixed_planes + (sides != no_stage ? 2 * channels : 0);
    stage.sparse = stage.bordered = true;
    stage.black_planes = channels;
    const StageId far = graph.add(stage);
    stage.make = nullptr;
    return {far, graph.add(stage)};
}

}  // namespace phasorblur::detail
