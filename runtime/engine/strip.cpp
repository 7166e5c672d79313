#include "engine/strip.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "engine/flush_denormals.hpp"

namespace phasorblur::detail {
namespace {

/// The columns that the source's ring holds. Decoding may run up to a granule past the live ones.
Range source_columns(const Blueprint& blueprint, const Margins& margins, Range columns) {
    const Range decoded{margins.live().begin, margins.live().end + granule};
    if (blueprint.rates) return decoded;
    return hull(hull(decoded, margins.padded()), PassStage::reads(blueprint.passes, columns));
}

Index most_pass_rows(const Blueprint& blueprint) {
    const Range rows{0, blueprint.height.size};
    const Range samples = blueprint.rates ? blueprint.rates->down.samples_of(rows) : rows;
    return samples.end - samples.begin;
}

}  // namespace

Strip::Strip(Arena& arena, const Blueprint& blueprint, Range columns)
    : blueprint_(&blueprint),
      columns_(columns),
      pass_columns_(blueprint.rates ? blueprint.rates->across.samples_of(columns) : columns),
      margins_(blueprint.columns_behind(columns), blueprint.width),
      source_(arena, blueprint.height, blueprint.halo.y, blueprint.band_rows, blueprint.queued_rows,
              source_columns(blueprint, margins_, columns), margins_.live().begin,
              blueprint.layout.channels),
      passes_(arena, blueprint.passes, *blueprint.pipelines, pass_columns_,
              blueprint.rates ? blueprint.rates->interpolation.reads(columns) : columns,
              most_pass_rows(blueprint), blueprint.pass_band_rows(), blueprint.layout.channels) {
    if (blueprint.pixels.carries()) {
        const int pitch = ChromaCarry::pitch(columns.size());
        chroma_sums_ = {arena.take<float>(2 * pitch), pitch};
    }
    if (!blueprint.rates) return;
    // The two bands are never in use at once, so they lie in the same memory.
    const Range low_columns = pass_columns_.widened(blueprint.passes.half_width);
    Arena same = arena;
    const Ring low = Decimator::band_in(arena, blueprint, low_columns,
                                        PassStage::reads(blueprint.passes, pass_columns_));
    const Ring high = Interpolator::band_in(same, blueprint, columns);
    if (same.used() > arena.used()) arena = same;
    decimator_.emplace(arena, blueprint, margins_, low_columns, low, source_.ring().capacity());
    interpolator_.emplace(arena, blueprint, columns, high);
}

void Strip::start(Range rows) {
    rows_ = rows;
    upcoming_ = {};
    non_finite_samples_ = 0;
    source_.start(blueprint_->rows_behind(rows));
    passes_.start(decimator_ ? blueprint_->rates->down.samples_of(rows) : rows);
    if (!decimator_) return;
    decimator_->start(passes_.awaited());
    interpolator_->start(rows);
}

void Strip::cut_short() {
    const FlushDenormals flush;
    rows_.end = source_.received();
    source_.cut_short(blueprint_->rows_behind(rows_).end);
    passes_.cut_short(decimator_ ? blueprint_->rates->down.samples_of(rows_).end : rows_.end);
    if (decimator_) {
        decimator_->cut_short(passes_.awaited().end);
        interpolator_->cut_short(rows_.end);
    }
    while (step()) continue;
}

/// The first row, and those to prefetch if the passes will not.
template <typename Void>
BasicView<Void> Strip::part_of(BasicView<Void> rows, Index left, Range columns) const {
    return rows.crop(
        {static_cast<int>(columns.begin - left), 0, columns.size(), decimator_ ? rows.height : 1});
}

void Strip::push(ConstView rows, int count, Index left) {
    const FlushDenormals flush;
    for (int y = 0; y < count; ++y) decode(rows.rows_from(y), left);
    upcoming_.input =
        count < rows.height ? part_of(rows.rows_from(count), left, columns_) : ConstView{};
    while (step()) continue;
}

void Strip::decode(ConstView rows, Index left) {
    const Pixels& pixels = blueprint_->pixels;
    const Ring& ring = source_.ring();
    const Slot slot = ring.slot(source_.received());
    const Range live = margins_.live();
    const Index width = blueprint_->width.size;
    // In two parts where the image wraps round.
    for (Index column = live.begin; column < live.end;) {
        const Index first = modulo(column, width);
        const Index count = std::min(live.end - column, width - first);
        pixels.decode(part_of(rows, left, {first, first + count}), ring, column, slot);
        column += count;
    }
    pixels.to_light(ring, live, slot);
    if (!decimator_) margins_.pad(ring, slot);

    if (rows_.contains(source_.received())) {
        non_finite_samples_ += pixels.count_non_finite(part_of(rows, left, columns_));
    }
    source_.receive();
}

/// Runs the latest stage that can run, which makes room for those before it.
bool Strip::step() {
    if (!decimator_) return feed_passes();
    return interpolator_->absorb(passes_) || feed_passes() || decimator_->absorb(source_);
}

bool Strip::feed_passes() {
    const Range positions = source_.readable();
    const int count =
        decimator_ ? decimator_->band_ready() : std::min(positions.size(), blueprint_->band_rows);
    if (count == 0 || !passes_.has_room()) return false;
    if (decimator_) {
        decimator_->make_band();
        passes_.add(decimator_->band(), decimator_->band_slots(), count, {});
    } else {
        std::array<Slot, most_band_rows> slots{};
        for (int i = 0; i < count; ++i) slots[i] = source_.slot_at(positions.begin + i);
        passes_.add(source_.ring(), slots.data(), count, std::exchange(upcoming_, {}));
        source_.release(positions.begin + count);
    }
    return true;
}

Range Strip::ready() const {
    return interpolator_ ? interpolator_->ready() : passes_.finished();
}

void Strip::pull(View rows, int count, Index left) {
    const FlushDenormals flush;
    const Index last = rows_.end - 1 - ready().begin;
    const auto encode = [&](const Ring& ring, Index row, int y) {
        const View own = part_of(rows.rows_from(y), left, columns_);
        blueprint_->pixels.encode(ring, columns_.begin, ring.slot(row), own,
                                  {chroma_sums_, y == last});
    };
    for (int y = 0; y < count; ++y) {
        if (interpolator_) {
            const int band = interpolator_->band().capacity();
            if (y % band == 0) interpolator_->make_band(std::min(band, count - y));
            encode(interpolator_->band(), y % band, y);
        } else {
            encode(passes_.ring(), passes_.finished().begin, y);
            passes_.release_row();
        }
    }
    upcoming_.output =
        count < rows.height ? part_of(rows.rows_from(count), left, columns_) : View{};
    while (step()) continue;
}

}  // namespace phasorblur::detail
