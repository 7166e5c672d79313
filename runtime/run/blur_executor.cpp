#include "run/blur_executor.hpp"

namespace phasorblur::detail {

BlurExecutor::BlurExecutor(Arena& arena, const BlurPlan& plan)
    : plan_(&plan),
      block_(arena.take<std::byte>(plan.bounds.bytes)),
      tables_(block_, plan.bounds.table_bytes),
      radius_(plan.options.radius) {}

void BlurExecutor::start() {
    Arena arena(block_ + Arena::whole_lines(tables_.used()));
    strips_.emplace(arena, frame()).start();
}

void BlurExecutor::set_radius(double radius) {
    if (radius == radius_) return;
    for (const Thrift thrift : thrifts) {
        if (thrift >= plan_->thrift && adopt(radius, thrift)) return;
    }
    if (!adopt(plan_->bounds.nearest(radius), plan_->thrift)) throw std::bad_alloc();
}

bool BlurExecutor::adopt(double radius, Thrift thrift) try {
    const Bounds& bounds = plan_->bounds;
    Heap scratch(block_ + bounds.table_bytes, bounds.bytes - bounds.table_bytes);
    const Heap::Scope planning(scratch);
    const FramePlan planned = plan_->frame_at(radius, thrift);
    const std::size_t tables = Arena::whole_lines(scratch.used());
    if (tables > bounds.table_bytes || tables + FrameStrips::bytes(planned) > bounds.bytes ||
        !bounds.reach.covers(planned.reach()))
        return false;

    const Heap::Scope keeping(tables_);
    own_frame_.emplace(planned);
    radius_ = radius;
    return true;
} catch (const std::bad_alloc&) {
    return false;
}

}  // namespace phasorblur::detail
