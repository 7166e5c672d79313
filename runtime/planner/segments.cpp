#include "planner/segments.hpp"

#include "base/range.hpp"

namespace phasorblur::detail {
namespace {

/// The cost per sample of a forward and an inverse transform, and the copies, measured on a Zen 5.
constexpr std::array<int, transform_lengths.size()> transform_costs = {44, 47, 45, 46, 46,
                                                                       50, 51, 65, 75};

/// cost_of(transforms, length) is for each sample that goes through them.
template <typename CostOf>
Segments cheapest_segments(int half_width, int width, const CostOf& cost_of) {
    Segments best;
    for (std::size_t i = 0; i < transform_lengths.size(); ++i) {
        const int length = transform_lengths[i];
        const int step = length - 2 * half_width;
        // The longest outgrow L1, and are only for what the others can hardly hold.
        if (step <= 0 || (length > 1024 && half_width <= 256)) continue;
        const auto samples = static_cast<double>(2 * length * ceil_divide(width, 2 * step));
        const double cost = cost_of(transform_costs[i], length) * samples / width;
        if (cost < best.cost) best = {static_cast<int>(i), step, cost};
    }
    return best;
}

}  // namespace

Segments Segments::for_filter(Footprint footprint, int width) {
    // Folding halves the multiplications, but not the loads.
    const double per_tap = !footprint.even_across ? 2 : footprint.even_down ? 0.9 : 1;
    const double filter = (2 * footprint.half_height + 1) * per_tap;
    return cheapest_segments(footprint.half_width, width,
                             [&](int transforms, int /*length*/) { return filter + transforms; });
}

Patches Patches::cheapest(Footprint footprint, Point size, Use use) {
    const int half = std::max(footprint.half_height, 1);
    const int overlap = 2 * half;
    // A stream then delays by little more than the kernel's height. A longer batch than a tile's
    // gains only a few per cent.
    const int longest_batch = use == Use::stream ? half + 16 : std::max(3 * half, 160);
    Patches best;
    each_height([&](int index, int patch_rows) {
        if (patch_rows <= overlap) return;
        const int batch = std::min(patch_rows - overlap, longest_batch);
        // The work on so many rows, for each row of results. What the overlap adds was measured
        // to cost half as much as the rest.
        const auto share_of = [&](int rows) {
            return (1 + static_cast<double>(ceil_divide(size.y, batch)) * rows / size.y) / 2;
        };
        const Segments pairs =
            cheapest_segments(footprint.half_width, size.x, [&](int transforms, int length) {
                // A patch that outgrows L2 waits for memory, and more so as it grows.
                constexpr double cached_samples = 24576;
                constexpr double growth_per_doubling = 0.07;
                const double doublings =
                    std::max(0.0, std::log2(patch_rows * length / cached_samples));
                const double rows = transforms / 2.0 * (share_of(batch + overlap) + 1);
                const double columns = 4 * std::log2(patch_rows) * share_of(patch_rows);
                return (rows + columns + 10) * (1 + growth_per_doubling * doublings);
            });
        if (pairs.cost < best.across.cost) best = {pairs, index, patch_rows, batch};
    });
    return best;
}

}  // namespace phasorblur::detail
