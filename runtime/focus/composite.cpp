// From the front to the back, and then the fill.
#include <algorithm>
#include <array>

#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

/// How far coverage may dip under 1 within one surface. A mask's subject is wholly sharp, so all
/// that it leaves is its matte's, and only a kernel's ripple is allowed for.
constexpr float dip_in_depth = 0.05F;
constexpr float dip_in_mask = 0.005F;

float dip_for(const Job& job) {
    return job.radii.only_ends || job.plan.matte_size ? dip_in_mask : dip_in_depth;
}

/// From a coarser level, where every radius is large.
void enlarge_blurred(const Job& job, const InputWindow& coarser, Side side, Range run,
                     const Region& to, Scratch scratch) {
    const int sharp_planes = job.plan.sharp_planes();
    coarser.enlarge(run, 0, to.only({sharp_planes, to.planes}), scratch);
    if (sharp_planes > 0) draw_sharp_plane(job, to, static_cast<int>(side) * max_radius);
}

/// Fills the holes in some tiles, and writes their light.
void complete(const Job& job, Range run, const SlottedRows& sums, const InputWindow& fill,
              const SpanMarks& fill_marks, const Region& room, Scratch scratch) {
    const auto first = static_cast<int>((run.begin - job.columns.begin) / tile_columns);
    const int tiles = run.size() / tile_columns;
    SpanMarks filled{};
    if (std::any_of(&fill_marks[first], &fill_marks[first] + tiles,
                    [](Marks m) { return m != 0; })) {
        std::array<SpanMarks, most_band_rows> holes;
        const SlottedRows coverage = sums.only({sums.plane_count - 1, sums.plane_count});
        job.pyramid.find_holes(coverage.planes(), coverage.slots(), dip_for(job), job.inside(run),
                               Buffer(holes.data(), {0, tiles, 1},
                                      {0, job.rows.size(), static_cast<int>(filled.size())}));
        for (int i = 0; i < tiles; ++i) {
            for (int y = 0; y < job.rows.size(); ++y)
                filled[first + i] |= holes[y][i] & fill_marks[first + i];
        }
    }
    job.each_run(
        [&](int i) { return filled[i] != 0; },
        [&](Range tiles_alike, bool fills) {
            const Range part = tiles_alike.within(run);
            if (part.size() == 0) return;
            const Region guess = fills ? room.part(0, part.size()) : Region::zeros();
            if (fills) enlarge_blurred(job, fill, Side::back, part, guess, scratch);
            const SlottedRows own = sums.from({static_cast<int>(part.begin - run.begin), 0});
            job.focus->pipelines().complete(own.planes(), own.slots(), guess.buffer(), dip_for(job),
                                            job.output(part).buffer());
        });
}

void composite(const Job& job) {
    const InputWindow front(job, 0);
    const InputWindow pixels(job, 1);
    const InputWindow back(job, 2);
    const InputWindow fill(job, 3);
    const SpanMarks in_front = front.marks();
    const SpanMarks at_pixels = pixels.marks();
    const SpanMarks behind = back.marks();
    const SpanMarks fill_marks = fill.marks();

    const int planes = job.stage().planes + 1;
    const auto present = [&](int i) {
        return std::array{in_front[i] != 0, at_pixels[i] != 0, behind[i] != 0};
    };
    job.each_run(present, [&](Range run, std::array<bool, 3> has) {
        const auto [has_front, has_pixels, has_back] = has;
        Scratch scratch = job.scratch;
        const ScratchRegion own_sums = scratch.take(job.size_of(run), planes);
        const ScratchRegion enlarged = scratch.take(own_sums.size, own_sums.planes);
        // The first that is present is used where it lies.
        SlottedRows sums = own_sums.rows();
        const auto put_under = [&](const SlottedRows& layers, float dip) {
            job.focus->pipelines().under(layers.planes(), layers.slots(), sums.planes(),
                                         sums.slots(), dip, own_sums.buffer());
            sums = own_sums.rows();
        };
        if (has_front || (has_back && !has_pixels)) {
            enlarge_blurred(job, has_front ? front : back, has_front ? Side::front : Side::back,
                            run, own_sums, scratch);
        } else if (has_pixels) {
            sums = pixels.rows(run).only({0, planes});
        } else {
            own_sums.fill(0);
        }
        if (has_front && has_pixels) {
            const SlottedRows own = pixels.rows(run);
            if (own.plane_count == planes) {
                put_under(own, 0);
            } else {
                // A foreground that lies on both levels must add up before the rest gets any room.
                put_under(own.only({planes, own.plane_count}), 0);
                job.focus->pipelines().added_since(own.planes(), own.slots(), enlarged.buffer());
                put_under(enlarged.rows(), 0);
            }
        }
        if (has_back && (has_front || has_pixels)) {
            enlarge_blurred(job, back, Side::back, run, enlarged, scratch);
            put_under(enlarged.rows(), dip_for(job));
        }
        complete(job, run, sums, fill, fill_marks, enlarged, scratch);
    });
}

}  // namespace

StageId add_composite(Graph& graph, const DefocusPlan& plan, StageId front, StageId pixels,
                      StageId back, StageId fill) {
    const int channels = plan.sharp_planes() + plan.layout.channels;
    Stage stage{composite,
                plan.bokeh.finest_level(),
                channels,
                {Link{front}, Link{pixels}, Link{back}, Link{fill}}};
    stage.band_scratch = 2 * (channels + 1);
    return graph.add(stage);
}

}  // namespace phasorblur::detail
