#include "engine/tiling.hpp"

#include <algorithm>

#include "engine/strip.hpp"

namespace phasorblur::detail {
namespace {

/// At most `count` parts, as even as whole units allow.
Vector<Range> cut(Range whole, Index count, int unit) {
    const Index units = ceil_divide(whole.size(), unit);
    count = std::clamp<Index>(count, 1, units);
    Vector<Range> parts;
    for (Index i = 0; i < count; ++i) {
        const Range part{whole.begin + units * i / count * unit,
                         whole.begin + units * (i + 1) / count * unit};
        parts.push_back(part.within(whole));
    }
    return parts;
}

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
Index busy_rows(const Blueprint& blueprint) {
    const Index passes = 2 * (blueprint.passes.half_height + blueprint.pass_band_rows());
    if (!blueprint.rates) return passes;
    return 2 * (blueprint.band_rows + low_band_rows) + 2 * blueprint.rates->down.taps() +
           static_cast<Index>(static_cast<double>(passes) /
                              blueprint.rates->across.ratio().value());
}

}  // namespace

Vector<Range> cut_into_strips(const Blueprint& blueprint, Range columns) {
    // Margins cost only decoding at full rate, but most of the work at a low one.
    const Index halo = blueprint.halo.x;
    const Index thrifty = std::max<Index>(4 * granule, halo * (blueprint.rates ? 24 : 4));
    const Index column_bytes =
        busy_rows(blueprint) * blueprint.layout.channels * Index{sizeof(float)};
    const Index for_cache = ceil_divide(
        columns.size(), std::max(thrifty, Index{blueprint.strip_kib} * 1024 / column_bytes));
    const Index even = ceil_divide(for_cache, blueprint.threads) * blueprint.threads;
    Vector<Range> strips =
        cut(columns, std::min(even, columns.size() / std::max<Index>(2 * granule, halo)), granule);
    if (blueprint.rates) fit_to_low_rate(strips, blueprint.rates->across);
    return strips;
}

Vector<Range> cut_into_runs(const Blueprint& blueprint, Range rows, int strips) {
    const Index shortest = 4 * (blueprint.halo.y + blueprint.band_rows);
    return cut(rows, std::min<Index>(blueprint.threads / strips, rows.size() / shortest), 1);
}

std::size_t strip_bytes(const Blueprint& blueprint, Range columns) {
    Arena counter;
    const Strip strip(counter, blueprint, columns);
    return counter.used();
}

}  // namespace phasorblur::detail
