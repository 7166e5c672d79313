// The last stage of a live plan: the blurred picture is upsampled, and merged with the sharp one.
#include <algorithm>
#include <array>
#include <cmath>

#include "graph/code_ring.hpp"
#include "graph/graph_plan.hpp"
#include "graph/job.hpp"
#include "graph/stages.hpp"

namespace phasorblur::detail {
namespace {

/// The weight of the blurred picture in the background. With a depth map the matte includes it.
double fade_of(const Job& job) {
    return job.radii.only_ends ? job.plan.bokeh.blurred_share(job.radii.farthest) : 1;
}

/// Calls keep(run) for each run of sharp tiles, and visit(run, whole) for the others. `whole` means
/// that the run is entirely blurred.
template <typename Visit, typename Keep>
void each_merged_run(const Job& job, const Visit& visit, const Keep& keep) {
    const double fade = fade_of(job);
    SpanFlags flags = InputWindow(job, 1).flags();
    if (job.stage().inputs[1].from == no_stage) flags.fill(outline_flag::far);
    job.each_run([&](int tile) { return flags[tile]; },
                 [&](Range run, TileFlags sides) {
                     if (fade == 0 || sides == outline_flag::near) return keep(run);
                     visit(run, fade == 1 && sides == outline_flag::far);
                 });
}

/// Rows of codes from a coarser level, upsampled horizontally to a plane's columns. The pipeline
/// that takes them interpolates vertically, at the positions first_ + y · step_.
class WideRows {
public:
    WideRows(const Job& job, int input, Range planes, Point cell, Range columns, Range rows,
             Scratch& scratch) {
        const TiledRing& ring = job.rings[job.stage().inputs[input].from];
        const int level = ring.level();
        const int ratio = (1 << level) / cell.x;
        constexpr int one = 1 << row_fraction_bits;
        step_ = cell.y * one >> level;
        const Index at = rows.begin * step_ + (step_ - one) / 2 + Index{origin_at(level)} * one;
        first_ = static_cast<int>(at % one);

        const int count = (first_ + (rows.size() - 1) * step_) / one + 2;
        ring.list_slots({at / one, at / one + count}, slots_.data());
        rows_ = ring.rows_at(slots_.data(), count).only(planes);
        column_ = columns.begin / ratio + origin_at(level);
        if (ratio == 1) return;

        // A float of scratch holds two codes.
        const ScratchRegion wide =
            scratch.take({round_up(columns.size(), granule) / 2, count}, planes.size());
        for (int i = 0; i < wide.planes; ++i) {
            const SlottedRows narrow = rows_.only({i, i + 1});
            job.live.widen[ratio / 4](
                narrow.codes(column_ - 1), narrow.slots(),
                Buffer(wide.row(0, i), {0, columns.size(), 1}, {0, count, 2 * wide.row_stride}));
        }
        rows_ = wide.rows();
        column_ = 0;
    }
    WideRows(const WideRows&) = delete;
    WideRows& operator=(const WideRows&) = delete;
    ~WideRows() = default;

    /// Calls a pipeline whose first four arguments describe these rows.
    template <typename Pipeline, typename... Rest>
    void feed(Pipeline* pipeline, Rest&&... rest) const {
        pipeline(rows_.codes(column_), rows_.slots(), first_, step_, rest...);
    }

private:
    std::array<Slot, most_band_rows / 2 + 2> slots_{};
    SlottedRows rows_{};
    Index column_;
    int first_;
    int step_;
};

/// The blurred fraction of each pixel, in Q15 fixed point.
Region matte_in(const Job& job, Range run, Scratch& scratch) {
    const Region matte = scratch.take({run.size() / 2, job.rows.size()}, 1);
    const auto fade = static_cast<int>(std::lround(fade_of(job) * INT16_MAX));
    if (job.stage().inputs[1].from == no_stage) {
        std::fill_n(reinterpret_cast<Code*>(matte.first), run.size() * job.rows.size(),
                    static_cast<Code>(fade));
        return matte;
    }
    Scratch rest = scratch;
    WideRows(job, 1, {0, coefficient_plane::count}, {1, 1}, run, job.rows, rest)
        .feed(job.live.matte_of_codes, job.codes->band(job.plan.guide_plane(), run, job.rows), fade,
              Buffer(matte.first, {run.size(), job.rows.size()}));
    return matte;
}

/// To the luma, or to each colour. With no `matte`, all of the run is blurred.
void add_grain(const Job& job, Range run, const Region& matte) {
    const LiveCodes& format = *job.plan.codes;
    const int colours = format.has_chroma() ? 1 : job.plan.converter.conversion().colours;
    for (int y = 0; y < job.rows.size() && job.effects.grain != nullptr; ++y) {
        const Index row = job.rows.begin + y;
        const Grain grain = job.effects.grain_at(row);
        const bool whole = matte.first == nullptr;
        Code* first = job.codes->row(0, row) + run.begin;
        Buffer codes(first, {0, run.size(), 1}, {0, 1, 0}, {0, colours, job.codes->plane_stride()});
        const Code* blurred =
            whole ? first : reinterpret_cast<const Code*>(matte.first) + Index{y} * run.size();
        job.live.add_grain(codes, Buffer(grain.noise + run.begin, {run.size()}),
                           grain.sigma * format.white(), Buffer(blurred, {run.size(), 1}), whole,
                           codes);
    }
}

/// It works in place, in the ring of codes, so sharp tiles cost nothing.
void merge_codes(const Job& job) {
    const LiveCodes& format = *job.plan.codes;
    const auto merge = [&](Range run, bool whole) {
        Scratch scratch = job.scratch;
        const Region matte = whole ? Region{} : matte_in(job, run, scratch);
        for (int plane = 0; plane < format.planes(); ++plane) {
            const Point cell = format.cell(plane);
            const Range columns{run.begin / cell.x, run.end / cell.x};
            const Range rows = job.codes->rows_of(plane, job.rows);
            Scratch rest = scratch;
            const WideRows blurred(job, 0, {plane, plane + 1}, cell, columns, rows, rest);
            Buffer picture = job.codes->band(plane, columns, rows);
            if (whole) {
                blurred.feed(job.live.upsample_codes, picture);
                continue;
            }
            // A row of chroma uses the matte of its first row of pixels.
            blurred.feed(job.live.merge_codes[cell.x - 1],
                         Buffer(matte.first, {columns.size(), job.rows.size()}), cell.y, picture,
                         picture);
        }
        add_grain(job, run, matte);
    };
    each_merged_run(job, merge, [](Range /*run*/) {});
}

void merge_light(const Job& job) {
    const InputWindow blurred(job, 0);
    const InputWindow coefficients(job, 1);
    const InputWindow light(job, 2);
    // For grain, the result starts with a plane of what is sharp.
    const int planes = job.stage().planes;
    const int sharp_planes = planes - job.plan.layout.channels;
    const auto merge = [&](Range run, bool whole) {
        Scratch scratch = job.scratch;
        const Region result = job.output(run).only({sharp_planes, planes});
        blurred.upsample(run, 0, result, scratch);
        if (whole) return job.output(run).only({0, sharp_planes}).fill(0);
        const Region upsampled = scratch.take(result.size, coefficient_plane::count);
        const Region sharp = sharp_planes > 0 ? job.output(run).plane(0) : upsampled.plane(0);
        const SlottedRows picture = light.rows(run);
        if (job.stage().inputs[1].from != no_stage) {
            coefficients.upsample(run, 0, upsampled, scratch);
            const SlottedRows guide = picture.only({job.plan.guide_plane(), picture.plane_count});
            job.live.sharpness_of_light(guide.planes(), guide.slots(), job.plan.converter.white(),
                                        upsampled.buffer(), static_cast<float>(fade_of(job)),
                                        sharp.buffer());
        } else {
            sharp.fill(static_cast<float>(1 - fade_of(job)));
        }
        job.live.merge_light(picture.planes(), picture.slots(), sharp.buffer(), result.buffer(),
                             result.buffer());
    };
    each_merged_run(job, merge, [&](Range run) {
        job.output(run).only({0, sharp_planes}).fill(1);
        job.output(run).only({sharp_planes, planes}).copy(light.rows(run));
    });
}

}  // namespace

StageId add_merge(Graph& graph, const GraphPlan& plan, StageId blurred, StageId coefficients) {
    if (!plan.codes) {
        Stage stage{merge_light,
                    0,
                    plan.layout.channels + (plan.options.grain != 0 ? 1 : 0),
                    {Link{blurred}, Link{coefficients}, Link{source_stage::light}}};
        stage.band_scratch = coefficient_plane::count;
        return graph.add(stage);
    }
    const StageId coefficient_codes =
        coefficients != no_stage ? add_coefficient_codes(graph, coefficients) : no_stage;
    Stage stage{merge_codes, 0, 0, {Link{blurred}, Link{coefficient_codes}}};
    // The matte and the two upsampled coefficients. Given a band of four rows or more, each fits in
    // a plane of floats.
    stage.band_scratch = 3;
    stage.lag_step = 2;  // Rows that matte chroma stay in one band.
    return graph.add(stage);
}

}  // namespace phasorblur::detail
