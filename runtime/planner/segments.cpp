#include "planner/segments.hpp"

#include "base/range.hpp"

namespace phasorblur::detail {
namespace {

/// The cost per sample of a forward and an inverse transform, and the copies, measured on a Zen 3.
constexpr std::array<int, transform_lengths.size()> transform_costs = {51, 47, 51, 55, 60, 80};

/// cost_of(transforms, length) is for each sample that goes through them.
template <typename CostOf>
Segments cheapest_segments(int half_width, int width, const CostOf& cost_of) {
    Segments best;
    for (std::size_t i = 0; i < transform_lengths.size(); ++i) {
        const int length = transform_lengths[i];
        const int step = length - 2 * half_width;
        // The longest outgrows L1, and is only for what the others can hardly hold.
        if (step <= 0 || (length > 1024 && half_width <= 256)) continue;
        const auto samples = static_cast<double>(2 * length * ceil_divide(width, 2 * step));
        const double cost = cost_of(transform_costs[i], length) * samples / width;
        if (cost < best.cost) best = {static_cast<int>(i), step, cost};
    }
    return best;
}

}  // namespace

Segments Segments::for_filter(Footprint footprint, int width) {
    const int filter = (2 * footprint.half_height + 1) * (footprint.even_across ? 1 : 2);
    return cheapest_segments(footprint.half_width, width,
                             [&](int transforms, int /*length*/) { return filter + transforms; });
}

Patches Patches::cheapest(Footprint footprint, Point size) {
    const int overlap = 2 * std::max(footprint.half_height, 1);
    Patches best;
    for (int fours = 4; fours <= 1024; fours *= 4) {
        for (std::size_t i = 0; i < middle_radices.size(); ++i) {
            const int height = middle_radices[i] * fours;
            if (height <= overlap) continue;
            const double rows =
                static_cast<double>(ceil_divide(size.y, height - overlap)) * height / size.y;
            const Segments across =
                cheapest_segments(footprint.half_width, size.x, [&](int transforms, int length) {
                    // A patch that outgrows L2 waits for memory, and more so as it grows.
                    constexpr double cached_samples = 16384;
                    constexpr double cost_per_doubling = 8;
                    const double misses =
                        cost_per_doubling *
                        std::max(0.0, std::log2(height * length / cached_samples));
                    const double columns = 4 * std::log2(height) + misses;
                    return (transforms / 2.0 + columns) * rows + transforms / 2.0 + 10;
                });
            if (across.cost < best.across.cost) best = {across, static_cast<int>(i), height};
        }
    }
    return best;
}

}  // namespace phasorblur::detail
