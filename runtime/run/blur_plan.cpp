#include "run/blur_plan.hpp"

#include <algorithm>
#include <utility>

#include "run/blur_executor.hpp"

namespace phasorblur::detail {

BlurPlan::BlurPlan(Kernel own_kernel, Layout image, Options own_options, MemorySaving own_saving)
    : Executable(std::move(image), with_threads_settled(std::move(own_options))),
      kernel(std::move(own_kernel)),
      saving(own_saving),
      image_plan(image_plan_at(options.radius, saving)),
      bounds(*this) {}

Executor* BlurPlan::lay_out(Arena& arena) const {
    return arena.make<BlurExecutor>(arena, *this);
}

int BlurPlan::workers() const {
    // Another radius may be cut into more strips, though none narrower than this.
    const int most_strips = bounds.radii.empty()
                                ? static_cast<int>(image_plan.planes[0].strips.size())
                                : std::max(1, layout.width / (2 * granule));
    return std::min(options.threads, most_strips);
}

ImagePlan BlurPlan::image_plan_at(double radius, MemorySaving any_saving) const {
    return {kernel, layout, options, radius, any_saving};
}

}  // namespace phasorblur::detail
