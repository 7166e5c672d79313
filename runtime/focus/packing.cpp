// Buffers the layers of level 0 in one plane fewer, for a plan that is short of memory.
#include "focus/focus_state.hpp"
#include "focus/stages.hpp"

namespace phasorblur::detail {
namespace {

void pack_coverage(const Job& job) {
    const InputWindow layers(job, 0);
    job.make_where(layers.flags(), any_flag, [&](Range run) {
        job.focus->pipelines().pack_coverage(layers.rows(run).planes(), layers.rows(run).slots(),
                                             job.output(run).buffer());
    });
}

void unpack_coverage(const Job& job) {
    const InputWindow packed(job, 0);
    const int channels = job.stage().planes - 1;
    job.make_where(packed.flags(), any_flag, [&](Range run) {
        job.focus->pipelines().unpack_coverage(packed.rows(run).planes(), packed.rows(run).slots(),
                                               job.output(run).only({0, channels}).buffer(),
                                               job.output(run).plane(channels).buffer());
    });
}

}  // namespace

StageId add_packed_delay(Graph& graph, StageId layers) {
    Stage pack{pack_coverage, 0, graph[layers].planes - 1, {Link{layers}}};
    pack.sparse = true;
    Stage unpack{unpack_coverage, 0, pack.planes + 1, {Link{graph.add(pack)}}};
    unpack.sparse = unpack.lazy = true;
    return graph.add(unpack);
}

}  // namespace phasorblur::detail
