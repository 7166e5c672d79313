#include "run/bounds.hpp"

#include <algorithm>
#include <cmath>

#include "run/blur_plan.hpp"
#include "run/image_strips.hpp"

namespace phasorblur::detail {
namespace {

/// Twice as dense as the planner's ratios, down to where a kernel is a few taps.
std::vector<double> radii_up_to(double largest) {
    constexpr double per_octave = 16;
    constexpr double smallest = 1.0 / 16;
    std::vector<double> all = {largest};
    while (all.back() > smallest)
        all.push_back(largest * std::exp2(-static_cast<double>(all.size()) / per_octave));
    all.push_back(0);
    return all;
}

}  // namespace

Bounds::Bounds(const BlurPlan& plan)
    : bytes(ImageStrips::bytes(plan.image_plan)), reach(plan.image_plan.reach()) {
    if (plan.options.max_radius == 0) return;
    radii = radii_up_to(plan.options.max_radius);
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t room = std::size_t{1} << 20;; room *= 4) {
        try {
            survey(plan, room);
            return;
        } catch (const std::bad_alloc&) {
            if (room == ample) throw;
        }
    }
}

void Bounds::survey(const BlurPlan& plan, std::size_t room) {
    // Between two surveyed radii the planner may take a longer window and a lower rate. With the
    // built-in kernels, that reaches at most 7 low-rate samples further.
    constexpr int samples_between_radii = 8;
    const AlignedMemory memory = allocate(room);
    std::size_t planning = 0;
    for (const double radius : radii) {
        Heap heap(memory.get(), room);
        const Heap::Scope scope(heap);
        const ImagePlan image_plan = plan.image_plan_at(radius, plan.saving);
        const std::size_t tables = Arena::whole_lines(heap.used());
        const std::size_t all = tables + ImageStrips::bytes(image_plan);
        bytes = std::max(bytes, all + all / 8);
        table_bytes = std::max(table_bytes, tables);
        planning = std::max(planning, heap.peak());
        reach = hull(reach, image_plan.reach(samples_between_radii));
    }
    const std::size_t quarters = plan.saving <= MemorySaving::lean ? 8 : 5;
    table_bytes = Arena::whole_lines(table_bytes / 4 * quarters);
    bytes = std::max(bytes, table_bytes + planning / 4 * quarters);
}

double Bounds::nearest(double radius) const {
    return *std::min_element(radii.begin(), radii.end(), [&](double a, double b) {
        return std::abs(a - radius) < std::abs(b - radius);
    });
}

}  // namespace phasorblur::detail
