#include "graph/graph_executor.hpp"

#include <algorithm>

namespace phasorblur::detail {
namespace {

/// Below this many samples, a stage finishes sooner than another thread can wake.
constexpr Index least_shared_samples = 2048;

}  // namespace

GraphExecutor::Work::Work(Arena& arena, const GraphPlan& plan, const Graph& graph)
    : rings(arena.make_each(graph.size(), [&](int id) { return TiledRing(arena, graph, id); })),
      scratches(arena.make_each(plan.workers(), [&](int /*worker*/) {
          return Scratch(arena.take<float>(graph.scratch_floats()));
      })) {
    if (plan.codes) codes.emplace(arena, graph, *plan.codes);
}

GraphExecutor::GraphExecutor(Arena& arena, const GraphPlan& plan)
    : plan_(&plan),
      radii_(plan.radii),
      stack_(&plan.stack),
      graph_(&plan.graph_for(plan.stack)),
      chroma_sums_(plan.converter.carries() && !plan.codes
                       ? ChromaCarry::sums_in(arena, plan.layout.width)
                       : FloatRow{}),
      stack_heap_(arena.take<std::byte>(plan.stack_bytes), plan.stack_bytes) {
    if (plan.graphs.size() == 1) {
        work_.emplace(arena, plan, *graph_);
        return;
    }
    std::size_t bytes = 0;
    for (const Graph& graph : plan.graphs) {
        bytes =
            std::max(bytes, Arena::bytes_for([&](Arena& own) { return Work(own, plan, graph); }));
    }
    work_memory_ = arena.take<std::byte>(bytes);
}

void GraphExecutor::set_radii(LayerStack::Radii radii) {
    if (radii.nearest == radii_.nearest && radii.farthest == radii_.farthest) return;
    radii_ = plan_->radii;
    stack_ = &plan_->stack;
    own_stack_.reset();
    const Heap::Scope scope(stack_heap_);
    own_stack_.emplace(plan_->bokeh, radii).draw(plan_->bokeh);
    radii_ = radii;
    stack_ = &*own_stack_;
}

void GraphExecutor::start() {
    graph_ = &plan_->graph_for(*stack_);
    if (work_memory_ != nullptr) {
        Arena arena(work_memory_);
        work_.emplace(arena, *plan_, *graph_);
    }
    for (const TiledRing& ring : work_->rings) ring.start();
    if (work_->codes) work_->codes->start();
    // No stage has rows due before this time.
    time_ = graph_->first_time() + graph_->band_rows();
    stages_ran_ = false;
    decoded_ = made_ = pulled_ = 0;
    non_finite_samples_ = 0;
}

Index GraphExecutor::rows_taken(Input input) const {
    return input == Input::image ? decoded_ : 0;
}

int GraphExecutor::rows_wanted(Input input) const {
    if (input != Input::image) return 0;
    const Index due = std::max(rows_due(source_stage::light), plan_->early_rows(*graph_));
    return static_cast<int>(due - decoded_);
}

bool GraphExecutor::inputs_suffice() const {
    return decoded_ >= rows_due(source_stage::light) && rows_wanted(Input::map) == 0 &&
           rows_wanted(Input::matte) == 0;
}

void GraphExecutor::take_image(ConstView rows, int count, Workers& workers) {
    const Converter& converter = plan_->converter;
    const TiledRing& ring = work_->rings[source_stage::light];
    const bool shared = Index{count} * rows.width >= least_shared_samples;
    workers.share_out(count, shared, [&](int y, int /*worker*/) {
        const Index row = decoded_ + y;
        if (work_->codes) work_->codes->take(rows.rows_from(y), row);
        if (!plan_->decodes()) return;
        const Region light = ring.region({}, {row, row + 1});
        if (!converter.decode(rows.rows_from(y), {light.first, light.plane_stride},
                              effects.highlights_at(0, row)))
            non_finite_samples_ += converter.count_non_finite(rows.rows_from(y));
    });
}

void GraphExecutor::push(Input /*image*/, ConstView rows, int count, Workers& workers) {
    take_image(starting_at(decoded_, rows), count, workers);
    decoded_ += count;
    advance(workers);
}

void GraphExecutor::advance(Workers& workers) {
    while (made_ == pulled_ && !done()) {
        if (std::exchange(stages_ran_, false)) time_ += graph_->band_rows();
        if (!inputs_suffice()) return;
        run_stages(workers);
        stages_ran_ = true;
        made_ = rows_due(graph_->result());
    }
}

void GraphExecutor::run_stages(Workers& workers) {
    const Graph& graph = *graph_;
    const FlushDenormals flush;
    make_map_rows();
    const FocusState* focus = focus_state();
    for (StageId id = 0; id < graph.size(); ++id) {
        const Range rows = graph.rows_due(id, time_);
        if (rows.size() == 0) continue;
        const TiledRing& ring = work_->rings[id];
        if (graph[id].make != nullptr) {
            const Range all{0, in_tiles(static_cast<int>(ring.width()))};
            const auto spans = static_cast<int>(ceil_divide(all.end, graph.span_columns()));
            const bool shared = all.end * rows.size() >= least_shared_samples;
            workers.share_out(spans, shared, [&](int span, int worker) {
                graph[id].make({*plan_, radii_, *stack_, plan_->pipelines->pyramid,
                                plan_->pipelines->live, graph, work_->rings.first,
                                work_->codes ? &*work_->codes : nullptr, effects, focus, id,
                                chunk_of(all, span, spans, tile_columns), rows,
                                work_->scratches[worker]});
            });
        }
        ring.pad(rows);
    }
}

void GraphExecutor::encode(View rows, int count, Workers& workers) {
    if (work_->codes) {
        const bool shared = Index{count} * rows.width >= least_shared_samples;
        return workers.share_out(count, shared, [&](int y, int /*worker*/) {
            work_->codes->give(pulled_ + y, rows.rows_from(y));
        });
    }
    const TiledRing& ring = work_->rings[graph_->result()];
    const int chunks = Index{count} * rows.width >= least_shared_samples ? plan_->workers() : 1;
    workers.share_out(chunks, chunks > 1, [&](int chunk, int /*worker*/) {
        // Chroma is summed in whole granules, at half the rate.
        const Range columns = chunk_of({0, rows.width}, chunk, chunks, 2 * granule);
        const auto left = static_cast<int>(columns.begin);
        for (int y = 0; y < count && columns.size() > 0; ++y) {
            const Index row = pulled_ + y;
            Region light = ring.region(columns, {row, row + 1});
            Converter::Row about{{left, static_cast<int>(row)}};
            about.highlights = effects.highlights_at(left, row);
            about.grain = effects.grain_at(row);
            if (light.planes > plan_->layout.channels) {
                about.grain.left_at = light.first;
                light = light.only({1, light.planes});
            }
            if (plan_->converter.carries())
                about.carry = {chroma_sums_.from(left / 2), row + 1 == plan_->layout.height};
            plan_->converter.encode({light.first, light.plane_stride},
                                    rows.crop({left, y, columns.size(), count - y}), about);
        }
    });
}

void GraphExecutor::pull(View rows, int count, Workers& workers) {
    encode(starting_at(pulled_, rows), count, workers);
    pulled_ += count;
    advance(workers);
}

}  // namespace phasorblur::detail
