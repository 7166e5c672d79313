#include "focus/scene_executor.hpp"

#include <algorithm>

#include "focus/share_out.hpp"

namespace phasorblur::detail {

SceneExecutor::SceneExecutor(Arena& arena, const ScenePlan& plan)
    : plan_(&plan),
      optics_(plan.optics),
      scene_(arena, plan, optics_),
      scratches_(arena.make_each(plan.workers(), [&](int /*i*/) { return Scratch(arena, plan); })),
      compositors_(arena.make_each(plan.compositors, [&](int i) {
          return Compositor(arena, plan, scene_, plan.columns_of(i));
      })) {}

void SceneExecutor::start() {
    surveyed_ = pulled_ = 0;
    scene_.start();
    for (const Scratch& scratch : scratches_) scratch.start();
    for (Compositor& compositor : compositors_) compositor.start();
}

Index SceneExecutor::stride_end() const {
    const int stride = plan_->stride_rows;
    return std::min<Index>((pulled_ / stride + 1) * stride, plan_->layout.height);
}

int SceneExecutor::rows_wanted(Input input) const {
    return scene_.inputs.rows_wanted(input, plan_->parts_for(stride_end()));
}

int SceneExecutor::rows_ready() const {
    const Index end = stride_end();
    return scene_.inputs.suffice_for(plan_->parts_for(end)) ? static_cast<int>(end - pulled_) : 0;
}

void SceneExecutor::pull(View rows, int count, Workers& workers) {
    if (const Range fresh{surveyed_, plan_->parts_for(stride_end())}; fresh.size() > 0) {
        scene_.inputs.place_for(fresh.end, workers);
        share_out(workers, compositors_.count, true, [&](int i, int /*worker*/) {
            for (Index y = fresh.begin; y < fresh.end; y += scene_band_rows)
                scene_.survey(plan_->columns_of(i), Range{y, y + scene_band_rows}.within(fresh));
        });
        surveyed_ = fresh.end;
    }
    rows = starting_at(pulled_, rows);
    rows.height = count;
    share_out(workers, compositors_.count, true, [&](int i, int worker) {
        compositors_[i].render(pulled_, rows, scratches_[worker]);
    });
    pulled_ += count;
}

}  // namespace phasorblur::detail
