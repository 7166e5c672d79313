#include "engine/strip.hpp"

#include <array>
#include <utility>

namespace phasorblur::detail {
namespace {

/// The columns that the source's ring holds. Filling may run up to a granule past the decoded ones.
Range source_columns(const StripPlan& plan, const Margins& margins, Range columns) {
    const Range filled{margins.decoded().begin, margins.decoded().end + granule};
    if (plan.rates) return filled;
    return hull(hull(filled, margins.padded()), plan.passes->reads(columns));
}

PassArea pass_area(const StripPlan& plan, Range columns) {
    if (!plan.rates) return {columns, columns, plan.height.size, plan.band_rows, plan.channels};
    const Range rows = plan.rates->down.samples_of({0, plan.height.size});
    return {plan.rates->across.samples_of(columns), plan.rates->interpolation.reads(columns),
            rows.end - rows.begin, plan.pass_band_rows(), plan.channels};
}

}  // namespace

Strip::Strip(Arena& arena, const StripPlan& plan, Range columns)
    : plan_(&plan),
      columns_(columns),
      pass_columns_(pass_area(plan, columns).columns),
      margins_(plan.input_columns_of(columns), plan.width),
      source_(arena, plan.height, plan.halo.y, plan.band_rows, plan.queued_rows,
              plan.rates ? 0 : plan.passes->revisited_rows(),
              source_columns(plan, margins_, columns), margins_.decoded().begin, plan.channels),
      passes_(plan.passes->lay_out(arena, pass_area(plan, columns))) {
    if (!plan.rates) return;
    const Range low_columns = pass_columns_.widened(plan.passes->half_width);
    const auto low_band = [&](Arena& shared) {
        return Decimator::band_in(shared, plan, low_columns, plan.passes->reads(pass_columns_));
    };
    const auto high_band = [&](Arena& shared) {
        return Interpolator::band_in(shared, plan, columns);
    };
    // Unless the passes look back, the two bands are never in use at once.
    const auto [low, high] = plan.passes->revisited_rows() == 0
                                 ? arena.overlay(low_band, high_band)
                                 : std::pair{low_band(arena), high_band(arena)};
    decimator_.emplace(arena, plan, margins_, low_columns, low, source_.ring().capacity());
    interpolator_.emplace(arena, plan, columns, high);
}

void Strip::start(Range rows) {
    rows_ = rows;
    source_.start(plan_->input_rows_of(rows));
    passes_->start(decimator_ ? plan_->rates->down.samples_of(rows) : rows);
    if (!decimator_) return;
    decimator_->start(passes_->awaited());
    interpolator_->start(rows);
}

void Strip::cut_short() {
    rows_.end = source_.received();
    source_.cut_short(plan_->input_rows_of(rows_).end);
    passes_->cut_short(decimator_ ? plan_->rates->down.samples_of(rows_).end : rows_.end);
    if (!decimator_) return;
    decimator_->cut_short(passes_->awaited().end);
    interpolator_->cut_short(rows_.end);
}

/// Each step runs the last stage in the chain that can run, which makes room for those before it.
void Strip::advance(Upcoming& upcoming) {
    const auto step = [&] {
        if (!decimator_) return feed_passes(upcoming);
        return interpolator_->absorb(*passes_) || feed_passes(upcoming) ||
               decimator_->absorb(source_, upcoming.input);
    };
    while (step()) continue;
}

bool Strip::feed_passes(Upcoming& upcoming) {
    const Range positions = source_.readable();
    const int count =
        decimator_ ? decimator_->band_ready() : std::min(positions.size(), plan_->band_rows);
    if (count == 0 || !passes_->has_room()) return false;
    if (decimator_) {
        decimator_->make_band();
        passes_->add(decimator_->band(), decimator_->band_slots(), count, {});
    } else {
        std::array<Slot, most_band_rows> slots{};
        for (int i = 0; i < count; ++i) slots[i] = source_.slot_at(positions.begin + i);
        passes_->add(source_.ring(), slots.data(), count, std::exchange(upcoming, {}));
        source_.release(positions.begin + count);
    }
    return true;
}

void Strip::store_rows(int count, ConstView destination, FloatRows to) {
    const Prefetch prefetch(destination, plan_->channels, this);
    for (int i = 0; i < count; i += low_band_rows) {
        const int rows = std::min(low_band_rows, count - i);
        interpolator_->make_rows(rows, columns_,
                                 {to.first.from(Index{i} * to.stride), to.stride, to.gain},
                                 prefetch.from(0, i + low_band_rows, 0));
    }
}

Range Strip::ready() const {
    return interpolator_ ? interpolator_->ready() : passes_->finished();
}

}  // namespace phasorblur::detail
