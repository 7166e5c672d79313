#include "run/blur_executor.hpp"

namespace phasorblur::detail {

BlurExecutor::BlurExecutor(Arena& arena, const BlurPlan& plan)
    : plan_(&plan),
      tables_(arena.take<std::byte>(plan.bounds.table_bytes), plan.bounds.table_bytes),
      work_(arena.take<std::byte>(plan.bounds.work_bytes)),
      radius_(plan.options.radius) {}

void BlurExecutor::start() {
    Arena arena(work_);
    strips_.emplace(arena, frame()).start();
}

void BlurExecutor::set_radius(double radius) {
    if (radius == radius_) return;
    for (const Thrift thrift : thrifts) {
        if (thrift >= plan_->thrift && adopt(radius, thrift)) return;
    }
    if (!adopt(plan_->bounds.nearest(radius), plan_->thrift)) throw std::bad_alloc();
}

/// Plans where the strips were, and keeps the result if it is within the bounds.
bool BlurExecutor::adopt(double radius, Thrift thrift) try {
    const Bounds& bounds = plan_->bounds;
    Heap scratch(work_, bounds.work_bytes);
    const Heap::Scope planning(scratch);
    const FramePlan frame = plan_->frame_at(radius, thrift);
    if (scratch.used() > bounds.table_bytes || FrameStrips::bytes(frame) > bounds.work_bytes ||
        !bounds.reach.covers(frame.reach()))
        return false;

    const Heap::Scope keeping(tables_);
    own_frame_.emplace(frame);
    radius_ = radius;
    return true;
} catch (const std::bad_alloc&) {
    return false;
}

}  // namespace phasorblur::detail
