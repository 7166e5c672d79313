#include "run/blur_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "run/blur_executor.hpp"

namespace phasorblur::detail {
namespace {

/// Twice as close as the planner's ratios, down to where a kernel is a few taps.
std::vector<double> radii_up_to(double largest) {
    constexpr double per_octave = 16;
    constexpr double smallest = 1.0 / 16;
    std::vector<double> radii = {largest};
    while (radii.back() > smallest)
        radii.push_back(largest * std::exp2(-static_cast<double>(radii.size()) / per_octave));
    radii.push_back(0);
    return radii;
}

/// Between two surveyed radii the planner may take a longer window and a lower rate. With the
/// built-in kernels, that reaches at most 7 low-rate samples further.
constexpr int samples_between_radii = 8;

/// Throws std::bad_alloc unless planning fits in `bytes`.
void survey(const BlurPlan& plan, std::size_t bytes, Bounds& bounds) {
    const Block block = allocate(bytes);
    const auto with_margin = [&](std::size_t need) {
        return need + (plan.thrift <= Thrift::lean ? need : need / 4);
    };
    for (const double radius : bounds.radii) {
        Heap heap(block.get(), bytes);
        const Heap::Scope scope(heap);
        const FramePlan frame = plan.frame_at(radius, plan.thrift);
        const std::size_t strips = FrameStrips::bytes(frame);
        bounds.table_bytes = std::max(bounds.table_bytes, with_margin(heap.used()));
        bounds.work_bytes =
            std::max({bounds.work_bytes, strips + strips / 16, with_margin(heap.peak())});
        bounds.reach = hull(bounds.reach, frame.reach(samples_between_radii));
    }
}

Bounds bounds_of(const BlurPlan& plan) {
    Bounds bounds{{}, 0, FrameStrips::bytes(plan.frame), plan.frame.reach()};
    if (plan.options.max_radius == 0) return bounds;

    bounds.radii = radii_up_to(plan.options.max_radius);
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t bytes = std::size_t{1} << 20;; bytes *= 4) {
        try {
            survey(plan, bytes, bounds);
            return bounds;
        } catch (const std::bad_alloc&) {
            if (bytes == ample) throw;
        }
    }
}

Options with_threads_settled(Options options) {
    options.threads = threads_of(options);
    return options;
}

}  // namespace

double Bounds::nearest(double radius) const {
    return *std::min_element(radii.begin(), radii.end(), [&](double a, double b) {
        return std::abs(a - radius) < std::abs(b - radius);
    });
}

BlurPlan::BlurPlan(Kernel own_kernel, Layout image, Options own_options, Thrift own_thrift)
    : Executable(std::move(image), std::nullopt),
      kernel(std::move(own_kernel)),
      options(with_threads_settled(std::move(own_options))),
      thrift(own_thrift),
      frame(frame_at(options.radius, thrift)),
      bounds(bounds_of(*this)) {}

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
