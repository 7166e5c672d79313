#include "run/blur_executor.hpp"

namespace phasorblur::detail {

BlurExecutor::BlurExecutor(Arena& arena, const BlurPlan& plan)
    : plan_(&plan),
      memory_(arena.take<std::byte>(plan.bounds.bytes)),
      tables_(memory_, plan.bounds.table_bytes),
      radius_(plan.options.radius) {}

void BlurExecutor::start() {
    Arena arena(memory_ + Arena::whole_lines(tables_.used()));
    strips_.emplace(arena, image_plan()).start(effects);
}

void BlurExecutor::set_radius(double radius) {
    if (radius == radius_) return;
    for (const MemorySaving saving : memory_savings) {
        if (saving >= plan_->saving && adopt(radius, saving)) return;
    }
    if (!adopt(plan_->bounds.nearest(radius), plan_->saving)) throw std::bad_alloc();
}

bool BlurExecutor::adopt(double radius, MemorySaving saving) try {
    const Bounds& bounds = plan_->bounds;
    Heap scratch(memory_ + bounds.table_bytes, bounds.bytes - bounds.table_bytes);
    const Heap::Scope planning(scratch);
    const ImagePlan planned = plan_->image_plan_at(radius, saving);
    const std::size_t tables = Arena::whole_lines(scratch.used());
    if (tables > bounds.table_bytes || tables + ImageStrips::bytes(planned) > bounds.bytes ||
        !bounds.reach.covers(planned.reach()))
        return false;

    const Heap::Scope keeping(tables_);
    own_plan_.emplace(planned);
    radius_ = radius;
    return true;
} catch (const std::bad_alloc&) {
    return false;
}

}  // namespace phasorblur::detail
