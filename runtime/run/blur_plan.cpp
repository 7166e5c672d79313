#include "run/blur_plan.hpp"

#include <algorithm>
#include <utility>

#include "run/blur_executor.hpp"

namespace phasorblur::detail {

BlurPlan::BlurPlan(Kernel own_kernel, Layout image, Options own_options, Thrift own_thrift)
    : Executable(std::move(image), with_threads_settled(std::move(own_options))),
      kernel(std::move(own_kernel)),
      thrift(own_thrift),
      frame(frame_at(options.radius, thrift)),
      bounds(*this) {}

Executor* BlurPlan::lay_out(Arena& arena) const {
    return arena.make<BlurExecutor>(arena, *this);
}

int BlurPlan::workers() const {
    // Another radius may be cut into more strips, though none narrower than this.
    const int most_strips = bounds.radii.empty() ? static_cast<int>(frame.planes[0].strips.size())
                                                 : std::max(1, layout.width / (2 * granule));
    return std::min(options.threads, most_strips);
}

FramePlan BlurPlan::frame_at(double radius, Thrift any_thrift) const {
    return {kernel, layout, options, radius, any_thrift};
}

}  // namespace phasorblur::detail
