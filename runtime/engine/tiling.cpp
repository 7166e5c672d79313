#include "engine/tiling.hpp"

#include <algorithm>

namespace phasorblur::detail {
namespace {

/// Every full-rate block is a multiple of this many columns.
constexpr int cut_unit = 4;

/// The end nearest to that of `wanted` at which the strip is a whole number of blocks.
Index end_of_blocks(const StripPlan& plan, Range wanted) {
    const int block = plan.passes->block;
    const auto samples = [&](Index end) {
        const Range columns{wanted.begin, end};
        return (plan.rates ? plan.rates->across.samples_of(columns) : columns).size();
    };
    const int filled = std::max(1, (samples(wanted.end) + block / 2) / block) * block;
    Index end =
        wanted.begin + static_cast<Index>(filled * plan.ratio_across()) / cut_unit * cut_unit;
    while (samples(end) > filled) end -= cut_unit;
    return end;
}

/// About `count` strips, if there are columns enough. A partial block takes as long as a full one,
/// so strips are whole blocks, unless the rate is so low that equal strips matter more.
Vector<Range> cut_in_blocks(const StripPlan& plan, Range columns, Index count) {
    constexpr double lowest_rate = 3;
    count = std::min(count, columns.size() / std::max<Index>(2 * granule, plan.halo.x));
    if (plan.ratio_across() > lowest_rate) return cut_evenly(columns, count, granule);
    Vector<Range> strips;
    for (Range rest = columns; rest.size() > 0; rest.begin = strips.back().end, --count) {
        Index end = rest.end;
        if (count > 1) end = end_of_blocks(plan, {rest.begin, rest.begin + rest.size() / count});
        strips.push_back({rest.begin, std::min(end, rest.end)});
    }
    return strips;
}

/// The rows, at the image's width, that are in use at a time.
Index busy_rows(const StripPlan& plan) {
    const Index passes = plan.passes->kept_rows() + 2 * plan.pass_band_rows();
    if (!plan.rates) return passes;
    return 2 * (plan.band_rows + low_band_rows) + 2 * plan.rates->down.taps() +
           static_cast<Index>(static_cast<double>(passes) / plan.ratio_across());
}

}  // namespace

Vector<Range> cut_evenly(Range whole, Index count, int unit) {
    Vector<Range> chunks(std::clamp<Index>(count, 1, ceil_divide(whole.size(), unit)));
    for (std::size_t i = 0; i < chunks.size(); ++i)
        chunks[i] = chunk_of(whole, i, chunks.size(), unit);
    return chunks;
}

Vector<Range> cut_into_strips(const StripPlan& plan, Range columns, int threads) {
    // Margins cost only decoding at full rate, but most of the work at a low one.
    constexpr int halos_at_full_rate = 4;  // the least width of a strip
    constexpr int halos_at_low_rate = 96;
    const Index halo = plan.halo.x;
    // Above half the rate, passes that work in batches hold too much for such wide strips.
    const bool wide = plan.rates && (plan.passes->batch_rows() == 1 || plan.ratio_across() >= 2);
    const Index least_width =
        std::max<Index>(4 * granule, halo * (wide ? halos_at_low_rate : halos_at_full_rate));
    const Index column_bytes = busy_rows(plan) * plan.channels * Index{sizeof(float)};
    const Index for_cache = ceil_divide(
        columns.size(), std::max(least_width, Index{plan.strip_kib} * 1024 / column_bytes));
    return cut_in_blocks(plan, columns, ceil_divide(for_cache, threads) * threads);
}

Vector<Range> cut_for_stream(const StripPlan& plan, int threads) {
    const Range columns{0, plan.width.size};
    // A batch leaves the cache while it arrives, so more strips would only hold more margins.
    return plan.passes->batch_rows() > 1 ? cut_in_blocks(plan, columns, threads)
                                         : cut_into_strips(plan, columns, threads);
}

Vector<Range> cut_into_runs(const StripPlan& plan, Range rows, const Vector<Range>& strips,
                            int threads) {
    const Index margin = plan.halo.y + plan.band_rows;
    const auto count = static_cast<Index>(strips.size());
    const Index to_employ_all = std::min(threads / count, rows.size() / (4 * margin));
    // If the strips are unequal, splitting the rows as well balances the threads, so long as the
    // extra margins cost little.
    const bool balanced = count % threads == 0 &&
                          strips.front().size() <= strips.back().size() * 1.1 &&
                          strips.back().size() <= strips.front().size() * 1.1;
    const Index to_even_out = balanced ? 1 : std::min<Index>(threads, rows.size() / (12 * margin));
    return cut_evenly(rows, std::max(to_employ_all, to_even_out), 1);
}

}  // namespace phasorblur::detail
