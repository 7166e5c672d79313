#include "focus/defocus_executor.hpp"

namespace phasorblur::detail {
namespace {

int map_index(Input input) {
    return input == Input::map ? 0 : 1;
}

}  // namespace

DefocusExecutor::DefocusExecutor(Arena& arena, const DefocusPlan& plan)
    : GraphExecutor(arena, plan),
      state_{plan, plan.setting, plan.steadies() ? History(arena, plan) : History()},
      maps_(arena.make_each(static_cast<int>(plan.grids.size()), [&](int i) {
          return MapSource(arena, plan.grids[i], *plan.pipelines);
      })) {}

void DefocusExecutor::refocus(const Setting& setting) {
    state_.setting = plan().setting;
    set_radii(setting.radii(plan().options));
    state_.setting = setting;
}

void DefocusExecutor::set_radius(double radius) {
    refocus({state_.setting.optics.map, plan().layout.width, plan().options, radius});
}

void DefocusExecutor::start() {
    // An abandoned image has overwritten only some of the history.
    if (!state_.history.known || (rows_taken(Input::image) > 0 && !done())) state_.history.forget();
    GraphExecutor::start();
    const Setting& setting = state_.setting;
    for (int i = 0; i < maps_.count; ++i) {
        maps_[i].start(i == 0 ? setting.optics : *setting.matte_optics,
                       ring_of(source_stage::map + i));
    }
}

Index DefocusExecutor::rows_taken(Input input) const {
    if (input == Input::image) return GraphExecutor::rows_taken(input);
    return map_index(input) < maps_.count ? maps_[map_index(input)].rows_taken() : 0;
}

int DefocusExecutor::rows_wanted(Input input) const {
    if (input == Input::image) return GraphExecutor::rows_wanted(input);
    const int i = map_index(input);
    return i < maps_.count ? maps_[i].rows_wanted(rows_due(source_stage::map + i)) : 0;
}

void DefocusExecutor::push(Input input, ConstView rows, int count, Workers& workers) {
    if (input == Input::image) return GraphExecutor::push(input, rows, count, workers);
    const FlushDenormals flush;
    const int i = map_index(input);
    const Index due = rows_due(source_stage::map + i);
    // The map's rows that were taken earlier may already cover some of the rows that are due.
    maps_[i].make_rows(due);
    for (int y = 0; y < count; ++y) {
        maps_[i].take(rows.rows_from(y));
        maps_[i].make_rows(due);
    }
    advance(workers);
}

void DefocusExecutor::make_map_rows() {
    for (int i = 0; i < maps_.count; ++i) maps_[i].make_rows(rows_due(source_stage::map + i));
}

void DefocusExecutor::pull(View rows, int count, Workers& workers) {
    GraphExecutor::pull(rows, count, workers);
    if (done()) state_.history.keep(state_.setting.optics);
}

}  // namespace phasorblur::detail
