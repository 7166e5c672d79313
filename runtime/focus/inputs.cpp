#include "focus/inputs.hpp"

#include <algorithm>

#include "focus/rows.hpp"
#include "focus/share_out.hpp"

namespace phasorblur::detail {
namespace {

Index light_kept(const MapPlan& plan, Index batch, Index history) {
    // An enlarger may look back to the cell above.
    const Index for_map = plan.cells ? 2 * plan.cells->down.largest_cell() - outline_reach : 0;
    const Index above = std::max<Index>({history, for_map, outline_reach});
    return std::min<Index>(above + batch + plan.light_lead(), plan.layout.height);
}

}  // namespace

Inputs::Inputs(Arena& arena, const MapPlan& plan, const Optics& optics, Index batch,
               History history)
    : plan_(&plan),
      map_(arena, plan, optics),
      light_(arena, light_kept(plan, batch, history.light),
             padded(plan.layout.width, outline_reach), 0, plan.layout.channels),
      places_(
          arena,
          std::min<Index>(std::max<Index>(history.places, outline_reach) + batch + outline_reach,
                          plan.layout.height),
          padded(plan.layout.width, outline_reach), 0, 1) {
    if (!plan.cells) return;
    const Index rows =
        plan.cells->down.cell_of(std::min<Index>(batch + outline_reach, plan.layout.height)) +
        2 * CellAxis::neighbours + MapPlaces::steepening_reach;
    small_places_.emplace(arena, rows, padded(plan.grid.x, 0), 1);
    // Each skips the rows in which its own columns of the map are even.
    const auto count = static_cast<int>(ceil_divide(plan.layout.width, 2 * granule));
    enlargers_ = arena.make_each(count, [&](int i) {
        return Enlarger(arena, plan, {light_, *small_places_, places_},
                        part_of({0, plan.layout.width}, i, count, granule));
    });
}

void Inputs::start() {
    light_rows_ = map_rows_ = enlarged_rows_ = 0;
    non_finite_samples_ = 0;
    map_.start();
    for (Enlarger& enlarger : enlargers_) enlarger.start();
}

int Inputs::rows_wanted(Input input, Index end) const {
    return static_cast<int>((input == Input::map ? plan_->map_for(end) : plan_->light_for(end)) -
                            rows_taken(input));
}

void Inputs::push(Input input, ConstView rows, int count, Workers& workers) {
    if (input == Input::map) {
        const FlushDenormals flush;
        const Ring& ring = small_places_ ? *small_places_ : places_;
        for (int y = 0; y < count; ++y) {
            const Range made = map_.take(rows.rows_from(y), map_rows_++, ring);
            for (Index row = made.begin; row < made.end; ++row)
                pad(ring, ring.slot(row), plan_->grid.x, small_places_ ? 0 : outline_reach);
        }
        return;
    }
    rows = starting_at(light_rows_, rows);
    share_out(workers, count, count >= scene_band_rows / 2, [&](int y, int /*worker*/) {
        const Slot slot = light_.slot(light_rows_ + y);
        if (!plan_->converter.decode(rows.rows_from(y), light_.row(0, slot)))
            non_finite_samples_ += plan_->converter.count_non_finite(rows.rows_from(y));
        pad(light_, slot, rows.width, outline_reach);
    });
    light_rows_ += count;
}

void Inputs::place_for(Index end, Workers& workers) {
    const Range fresh{enlarged_rows_, plan_->places_for(end)};
    if (enlargers_.count == 0 || fresh.size() == 0) return;
    share_out(workers, enlargers_.count, true, [&](int i, int /*worker*/) {
        for (Index y = fresh.begin; y < fresh.end; ++y) enlargers_[i].make_row(y);
    });
    enlarged_rows_ = fresh.end;
}

void Inputs::unmix(Range columns, Index y, FloatRow parts) const {
    const MapPlan& plan = *plan_;
    const auto light_slots = slots_around<outline_reach>(light_, y, plan.layout.height);
    const auto place_slots = slots_around<outline_reach>(places_, y, plan.layout.height);
    const int lanes = plan.pipelines->lanes;
    plan.pipelines->focus.unmix(
        light_.input(columns.begin), Buffer(light_slots.data(), {2 * outline_reach + 1}),
        places_.input(columns.begin), Buffer(place_slots.data(), {2 * outline_reach + 1}),
        Buffer(plan.outlines.rules.data(), {outline_rule::count}), plan.outlines.rim,
        plan.wide_outlines, plan.converter.conversion().colours, plan.converter.white(),
        Buffer(parts.first, {0, lanes, 1}, {0, in_granules(columns).size() / lanes, lanes},
               {0, part_plane::light + plan.layout.channels, parts.channel_stride}));
}

}  // namespace phasorblur::detail
