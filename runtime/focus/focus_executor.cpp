#include "focus/focus_executor.hpp"

#include <algorithm>

#include "base/flush_denormals.hpp"
#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

/// Calls work(item, worker) for each item. Items differ in cost, so the first free worker takes the
/// next.
template <typename Work>
void share_out(Workers& workers, int items, bool threaded, const Work& work) {
    std::atomic<int> next{0};
    const auto share = [&](int worker) {
        const FlushDenormals flush;
        for (int item = next++; item < items; item = next++) work(item, worker);
    };
    (threaded && workers.count() > 1) ? workers.run(share) : share(0);
}

}  // namespace

FocusExecutor::FocusExecutor(Arena& arena, const ScenePlan& plan)
    : plan_(&plan),
      scene_(arena, plan),
      scratches_(arena.make_each(plan.workers(), [&](int /*i*/) { return Scratch(arena, plan); })),
      compositors_(arena.make_each(plan.compositors, [&](int i) {
          return Compositor(arena, plan, scene_, plan.columns_of(i));
      })) {}

void FocusExecutor::start() {
    non_finite_samples_ = 0;
    pushed_ = map_pushed_ = enlarged_ = surveyed_ = pulled_ = 0;
    scene_.start();
    for (const Scratch& scratch : scratches_) scratch.start();
    for (Compositor& compositor : compositors_) compositor.start();
}

Index FocusExecutor::stride_end() const {
    constexpr int stride = ScenePlan::stride_rows;
    return std::min<Index>((pulled_ / stride + 1) * stride, plan_->layout.height);
}

Index FocusExecutor::rows_taken(Input input) const {
    return input == Input::map ? map_pushed_ : pushed_;
}

int FocusExecutor::rows_wanted(Input input) const {
    const Index end = stride_end();
    return static_cast<int>((input == Input::map ? plan_->map_for(end) : plan_->light_for(end)) -
                            rows_taken(input));
}

void FocusExecutor::push(Input input, ConstView rows, int count, Workers& workers) {
    if (input == Input::map) {
        const FlushDenormals flush;
        for (int y = 0; y < count; ++y) scene_.take_map(rows.rows_from(y), map_pushed_++);
        return;
    }
    share_out(workers, count, count >= scene_band_rows, [&](int y, int /*worker*/) {
        if (scene_.take_light(rows.rows_from(y), pushed_ + y)) return;
        non_finite_samples_ += plan_->converter.count_non_finite(rows.rows_from(y));
    });
    pushed_ += count;
}

int FocusExecutor::rows_ready() const {
    const bool waits = rows_wanted(Input::image) + rows_wanted(Input::map) > 0;
    return waits ? 0 : static_cast<int>(stride_end() - pulled_);
}

void FocusExecutor::pull(View rows, int count, Workers& workers) {
    if (const Range fresh{enlarged_, plan_->places_for(stride_end())}; fresh.size() > 0) {
        share_out(workers, compositors_.count, plan_->cells.has_value(),
                  [&](int i, int /*worker*/) { compositors_[i].enlarge(fresh); });
        enlarged_ = fresh.end;
    }
    if (const Range fresh{surveyed_, plan_->parts_for(stride_end())}; fresh.size() > 0) {
        share_out(workers, compositors_.count, true,
                  [&](int i, int /*worker*/) { compositors_[i].survey(fresh); });
        surveyed_ = fresh.end;
    }
    rows.height = count;
    share_out(workers, compositors_.count, true, [&](int i, int worker) {
        compositors_[i].render(pulled_, rows, scratches_[worker]);
    });
    pulled_ += count;
}

}  // namespace phasorblur::detail
