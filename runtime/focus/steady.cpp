// Steadies a video's maps. Each stage here reads the history of its own tiles, and then replaces
// it.
#include <cmath>
#include <limits>

#include "focus/focus_state.hpp"
#include "focus/stages.hpp"
#include "phasorblur/error.hpp"

namespace phasorblur::detail {
namespace {

Region part_for(const Job& job, const Region& whole) {
    return {whole.row(static_cast<int>(job.rows.begin), 0) + job.columns.begin,
            job.size_of(job.columns), whole.planes, whole.row_stride, whole.plane_stride};
}

void find_change(const Job& job) {
    const InputWindow window(job, 0);
    const SlottedRows light = window.rows(job.columns);
    const Region last = part_for(job, job.focus->history.light);
    if (job.focus->history.known) {
        job.focus->pipelines().find_change(light.planes(), light.slots(), last.buffer(),
                                           job.plan.converter.white(),
                                           job.output(job.columns).buffer());
    } else {
        job.output(job.columns).fill(1);
    }
    last.copy(light);
}

void find_kept_share(const Job& job) {
    const InputWindow window(job, 0);
    const SlottedRows change = window.rows(job.columns, {1, 1});
    job.focus->pipelines().kept_share(change.planes(), change.slots(),
                                      static_cast<float>(job.plan.options.steady),
                                      job.output(job.columns).buffer());
}

void steady_map(const Job& job) {
    const InputWindow window(job, 0);
    const SlottedRows map = window.rows(job.columns);
    const int index = job.stage().inputs[0].from - source_stage::map;
    const Region last = part_for(job, job.focus->history.maps.plane(index));
    const Region result = job.output(job.columns);
    const auto refocusing = job.focus->history.refocusing(
        index == 0 ? job.focus->setting.optics : *job.focus->setting.matte_optics);
    if (refocusing) {
        InputWindow(job, 1).upsample(job.columns, 0, result, job.scratch);
        job.focus->pipelines().steady_map(map.planes(), map.slots(), last.buffer(),
                                          refocusing->gain, refocusing->bias, result.buffer(),
                                          result.buffer());
    } else {
        result.copy(map);
    }
    last.copy(Scratch(job.scratch).rows_of(result));
}

Region whole_level(Arena& arena, const Layout& image, int level, int planes) {
    const int width = in_tiles(static_cast<int>(size_at(level, image.width)));
    const Index height = size_at(level, image.height);
    const Index floats = height * width * planes;
    if (floats > std::numeric_limits<int>::max() / 2)
        throw Error(Error::Code::memory_limit,
                    "steadying would keep more than 4 GiB of each image");
    return {arena.take<float>(static_cast<std::size_t>(floats)),
            {width, static_cast<int>(height)},
            planes,
            width * planes,
            width};
}

}  // namespace

History::History(Arena& arena, const DefocusPlan& plan)
    : light(whole_level(arena, plan.layout, motion_level, plan.layout.channels)),
      maps(whole_level(arena, plan.layout, plan.map_levels.finer(),
                       static_cast<int>(plan.grids.size()))) {}

void History::forget() {
    known = false;
    // At a small radius a level's outermost rows are never written, but a larger radius may read
    // them.
    light.fill(0);
    maps.fill(0);
}

void History::keep(const Optics& optics) {
    known = true;
    optics_fields = optics.fields;
}

std::optional<History::Refocusing> History::refocusing(const Optics& optics) const {
    namespace field = optics_field;
    if (!known) return std::nullopt;
    if (optics.map.kind == MapKind::mask) return Refocusing{};
    // A greater gain would make the rounding errors in the last radii visible.
    constexpr float most_gain = 1000;
    const float scale = optics.fields[field::scale];
    if (std::abs(scale) >= most_gain * std::abs(optics_fields[field::scale])) return std::nullopt;
    const float gain = scale / optics_fields[field::scale];
    return Refocusing{gain, optics.fields[field::offset] - gain * optics_fields[field::offset]};
}

StageId add_stillness(Graph& graph, StageId light) {
    const StageId change = graph.add({find_change, motion_level, 1, {Link{light}}});
    return graph.add({find_kept_share, motion_level, 1, {Link{change, {1, 1}}}});
}

StageId add_steadied(Graph& graph, StageId map, StageId stillness) {
    Stage stage{steady_map, graph[map].level, 1, {Link{map}, Link{stillness}}};
    stage.band_scratch = 1;
    return graph.add(stage);
}

}  // namespace phasorblur::detail
