#include "engine/tiling.hpp"

#include <algorithm>

namespace phasorblur::detail {
namespace {

/// The passes round each strip up to whole granules, which at a low rate can waste a tenth of their
/// work. So each cut between wide strips may move by a granule, to where less is wasted.
void fit_to_low_rate(Vector<Range>& strips, const Resampler& across) {
    const auto waste = [&](Range columns) {
        const Range samples = across.samples_of(columns);
        return in_granules(samples).size() - samples.size();
    };
    for (std::size_t i = 0; i + 1 < strips.size(); ++i) {
        Range& left = strips[i];
        Range& right = strips[i + 1];
        if (std::min(left.size(), right.size()) < 8 * granule) continue;
        // The next cut will see to the strip on the right, if there is one.
        const auto waste_at = [&](Index cut) {
            return waste({left.begin, cut}) +
                   (i + 2 == strips.size() ? waste({cut, right.end}) : 0);
        };
        left.end = right.begin =
            std::min({left.end, left.end + granule, left.end - granule},
                     [&](Index a, Index b) { return waste_at(a) < waste_at(b); });
    }
}

/// The rows, at the image's width, that are in use at a time.
Index busy_rows(const StripPlan& plan) {
    const Index passes = 2 * (plan.passes->half_height + plan.pass_band_rows());
    if (!plan.rates) return passes;
    return 2 * (plan.band_rows + low_band_rows) + 2 * plan.rates->down.taps() +
           static_cast<Index>(static_cast<double>(passes) / plan.rates->across.ratio().value());
}

}  // namespace

Vector<Range> cut_evenly(Range whole, Index count, int unit) {
    Vector<Range> parts(std::clamp<Index>(count, 1, ceil_divide(whole.size(), unit)));
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] = part_of(whole, i, parts.size(), unit);
    return parts;
}

Vector<Range> cut_into_strips(const StripPlan& plan, Range columns, int threads) {
    // Margins cost only decoding at full rate, but most of the work at a low one.
    const Index halo = plan.halo.x;
    const Index thrifty = std::max<Index>(4 * granule, halo * (plan.rates ? 24 : 4));
    const Index column_bytes = busy_rows(plan) * plan.channels * Index{sizeof(float)};
    const Index for_cache =
        ceil_divide(columns.size(), std::max(thrifty, Index{plan.strip_kib} * 1024 / column_bytes));
    const Index even = ceil_divide(for_cache, threads) * threads;
    Vector<Range> strips = cut_evenly(
        columns, std::min(even, columns.size() / std::max<Index>(2 * granule, halo)), granule);
    if (plan.rates) fit_to_low_rate(strips, plan.rates->across);
    return strips;
}

Vector<Range> cut_into_runs(const StripPlan& plan, Range rows, int threads) {
    const Index shortest = 4 * (plan.halo.y + plan.band_rows);
    return cut_evenly(rows, std::min<Index>(threads, rows.size() / shortest), 1);
}

}  // namespace phasorblur::detail
