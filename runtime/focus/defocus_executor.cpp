#include "focus/defocus_executor.hpp"

#include <algorithm>

#include "focus/job.hpp"
#include "focus/share_out.hpp"

namespace phasorblur::detail {
namespace {

/// With fewer samples than this, a stage is over before another thread could join in.
constexpr Index least_shared_samples = 2048;

int map_index(Input input) {
    return input == Input::map ? 0 : 1;
}

}  // namespace

DefocusExecutor::Work::Work(Arena& arena, const DefocusPlan& plan, const Graph& graph)
    : rings(arena.make_each(graph.size(), [&](int id) { return TiledRing(arena, graph, id); })),
      scratches(arena.make_each(plan.workers(), [&](int /*worker*/) {
          return Scratch(arena.take<float>(graph.scratch_floats()));
      })) {
    if (plan.codes) codes.emplace(arena, graph, *plan.codes);
}

DefocusExecutor::DefocusExecutor(Arena& arena, const DefocusPlan& plan)
    : plan_(&plan),
      setting_(plan.setting),
      graph_(&plan.graph_for(plan.stack)),
      maps_(
          arena.make_each(static_cast<int>(plan.grids.size()),
                          [&](int i) { return MapSource(arena, plan.grids[i], *plan.pipelines); })),
      chroma_sums_(plan.converter.carries() && !plan.codes
                       ? ChromaCarry::sums_in(arena, plan.layout.width)
                       : FloatRow{}),
      history_(plan.steadies() ? History(arena, plan) : History()),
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
    work_block_ = arena.take<std::byte>(bytes);
}

void DefocusExecutor::refocus(Setting setting) {
    const LayerStack::Radii before = setting_.radii;
    if (setting.radii.nearest == before.nearest && setting.radii.farthest == before.farthest) {
        setting.stack = setting_.stack;
    } else {
        // Should drawing fail, the plan's own setting is left.
        setting_ = plan_->setting;
        own_stack_.reset();
        const Heap::Scope scope(stack_heap_);
        own_stack_.emplace(plan_->bokeh, setting.radii).draw(plan_->bokeh);
        setting.stack = &*own_stack_;
    }
    setting_ = setting;
}

void DefocusExecutor::start() {
    graph_ = &plan_->graph_for(*setting_.stack);
    if (work_block_ != nullptr) {
        Arena arena(work_block_);
        work_.emplace(arena, *plan_, *graph_);
    }
    for (const TiledRing& ring : work_->rings) ring.start();
    if (work_->codes) work_->codes->start();
    // An image that was given up has left only part of a history.
    if (!history_.known || (decoded_ > 0 && !done())) history_.forget();
    for (int i = 0; i < maps_.count; ++i) {
        maps_[i].start(i == 0 ? setting_.optics : *setting_.matte_optics,
                       work_->rings[source_stage::map + i]);
    }
    // Nothing is due until then.
    time_ = graph_->first_time() + graph_->band_rows();
    stages_ran_ = false;
    decoded_ = made_ = pulled_ = 0;
    non_finite_samples_ = 0;
}

Index DefocusExecutor::rows_taken(Input input) const {
    if (input == Input::image) return decoded_;
    return map_index(input) < maps_.count ? maps_[map_index(input)].rows_taken() : 0;
}

int DefocusExecutor::rows_wanted(Input input) const {
    if (input == Input::image) {
        const Index due = std::max(rows_due(source_stage::light), plan_->early_rows(*graph_));
        return static_cast<int>(due - decoded_);
    }
    const int i = map_index(input);
    return i < maps_.count ? maps_[i].rows_wanted(rows_due(source_stage::map + i)) : 0;
}

bool DefocusExecutor::inputs_suffice() const {
    return decoded_ >= rows_due(source_stage::light) && rows_wanted(Input::map) == 0 &&
           rows_wanted(Input::matte) == 0;
}

void DefocusExecutor::take_image(ConstView rows, int count, Workers& workers) {
    const Converter& converter = plan_->converter;
    const TiledRing& ring = work_->rings[source_stage::light];
    const bool shared = Index{count} * rows.width >= least_shared_samples;
    share_out(workers, count, shared, [&](int y, int /*worker*/) {
        const Index row = decoded_ + y;
        if (work_->codes) work_->codes->take(rows.rows_from(y), row);
        if (!plan_->decodes()) return;
        const Region light = ring.region({}, {row, row + 1});
        if (!converter.decode(rows.rows_from(y), {light.first, light.plane_stride}))
            non_finite_samples_ += converter.count_non_finite(rows.rows_from(y));
    });
}

void DefocusExecutor::push(Input input, ConstView rows, int count, Workers& workers) {
    if (input == Input::image) {
        take_image(starting_at(decoded_, rows), count, workers);
        decoded_ += count;
    } else {
        const FlushDenormals flush;
        const int i = map_index(input);
        const Index due = rows_due(source_stage::map + i);
        // Rows may be due that the map's last rows already give.
        maps_[i].make_rows(due);
        for (int y = 0; y < count; ++y) {
            maps_[i].take(rows.rows_from(y));
            maps_[i].make_rows(due);
        }
    }
    advance(workers);
}

void DefocusExecutor::advance(Workers& workers) {
    while (made_ == pulled_ && !done()) {
        if (std::exchange(stages_ran_, false)) time_ += graph_->band_rows();
        if (!inputs_suffice()) return;
        run_stages(workers);
        stages_ran_ = true;
        made_ = rows_due(graph_->result());
    }
}

void DefocusExecutor::run_stages(Workers& workers) {
    const Graph& graph = *graph_;
    const FlushDenormals flush;
    for (int i = 0; i < maps_.count; ++i) maps_[i].make_rows(rows_due(source_stage::map + i));
    for (StageId id = 0; id < graph.size(); ++id) {
        const Range rows = graph.rows_due(id, time_);
        if (rows.size() == 0) continue;
        const TiledRing& ring = work_->rings[id];
        if (graph[id].make != nullptr) {
            const Range all{0, in_tiles(static_cast<int>(ring.width()))};
            const auto spans = static_cast<int>(ceil_divide(all.end, graph.span_columns()));
            const bool shared = all.end * rows.size() >= least_shared_samples;
            share_out(workers, spans, shared, [&](int span, int worker) {
                graph[id].make({*plan_, setting_, plan_->pipelines->focus, plan_->pipelines->live,
                                graph, work_->rings.first, work_->codes ? &*work_->codes : nullptr,
                                history_, id, part_of(all, span, spans, tile_columns), rows,
                                work_->scratches[worker]});
            });
        }
        ring.pad(rows);
    }
}

void DefocusExecutor::encode(View rows, int count, Workers& workers) {
    if (work_->codes) {
        const bool shared = Index{count} * rows.width >= least_shared_samples;
        return share_out(workers, count, shared, [&](int y, int /*worker*/) {
            work_->codes->give(pulled_ + y, rows.rows_from(y));
        });
    }
    const TiledRing& ring = work_->rings[graph_->result()];
    const int parts = Index{count} * rows.width >= least_shared_samples ? plan_->workers() : 1;
    share_out(workers, parts, parts > 1, [&](int part, int /*worker*/) {
        // Chroma is summed in whole granules, at half the rate.
        const Range columns = part_of({0, rows.width}, part, parts, 2 * granule);
        const auto left = static_cast<int>(columns.begin);
        for (int y = 0; y < count && columns.size() > 0; ++y) {
            const Index row = pulled_ + y;
            const Region light = ring.region(columns, {row, row + 1});
            Converter::Row about{{left, static_cast<int>(row)}};
            if (plan_->converter.carries())
                about.carry = {chroma_sums_.from(left / 2), row + 1 == plan_->layout.height};
            plan_->converter.encode({light.first, light.plane_stride},
                                    rows.crop({left, y, columns.size(), count - y}), about);
        }
    });
}

void DefocusExecutor::pull(View rows, int count, Workers& workers) {
    encode(starting_at(pulled_, rows), count, workers);
    pulled_ += count;
    if (done()) history_.keep(setting_.optics);
    advance(workers);
}

}  // namespace phasorblur::detail
