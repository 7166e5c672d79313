#include "run/blur_plan.hpp"

#include <algorithm>
#include <utility>

#include "run/blur_executor.hpp"
#include "run/lookahead.hpp"

namespace phasorblur::detail {

const char* why_no_tiles(const Executable& plan) {
    return plan.layout.height == unknown_height ? "a plan of unknown height has no tiles"
           : has_yuv(plan.layout)               ? "YUV frames have no tiles"
           : plan.options.live                  ? "a live plan has no tiles"
           : looks_ahead(plan.options)          ? "a plan with lamps or grain has no tiles"
                                                : nullptr;
}

BlurPlan::BlurPlan(Kernel own_kernel, Layout image, Options own_options, MemorySaving own_saving)
    : Executable(std::move(image), with_threads_settled(std::move(own_options))),
      kernel(std::move(own_kernel)),
      saving(own_saving),
      image_plan(kernel, layout, options, options.radius, saving,
                 why_no_tiles(*this) == nullptr ? &for_tiles : nullptr),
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
