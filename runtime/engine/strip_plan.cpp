#include "engine/strip_plan.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "planner/planner.hpp"
#include "planner/segments.hpp"

namespace phasorblur::detail {
namespace {

std::optional<Rates> rates_of(const Recipe& recipe, int block) {
    if (!recipe.multirate()) return std::nullopt;
    return Rates{recipe.across,
                 recipe.down,
                 {recipe.across, ColumnTable::Direction::decimate, block},
                 {recipe.across, ColumnTable::Direction::interpolate, block}};
}

double area_of(const Recipe& recipe) {
    const Footprint taps = Footprint::of(recipe.taps);
    return (2.0 * recipe.across.reach_of(taps.half_width) + 1) *
           (2.0 * recipe.down.reach_of(taps.half_height) + 1);
}

Range behind(const Resampler& resampler, int half, Range outputs) {
    return resampler.pixels_of(resampler.samples_of(outputs).widened(half));
}

PassSetting setting_for(const Recipe& recipe, const Plane& plane, const Choices& choices) {
    const int height =
        recipe.down.samples_of({0, std::min<Index>(plane.height.size, boundless)}).size();
    return {*choices.pipelines,
            recipe.across.samples_of({0, plane.strip_width}).size(),
            plane.wide_range,
            height,
            choices.low_memory,
            plane.channels,
            recipe.multirate() ? boundless : height,
            choices.holds_tables};
}

}  // namespace

Plane::Plane(int columns, int rows, int channel_count, Border border)
    : width(Extent::across(columns, border)),
      height(Extent::down(rows == unknown_height ? std::numeric_limits<int>::max() : rows, border)),
      channels(channel_count),
      strip_width(columns) {}

Taps taps_for(const Recipe& recipe, const Plane& plane) {
    if (recipe.multirate()) return recipe.taps;
    if (const auto* grid = std::get_if<TapGrid>(&recipe.taps))
        return grid->folded(plane.width, plane.height);
    Separable taps = std::get<Separable>(recipe.taps);
    fold(taps.across, plane.width);
    fold(taps.down, plane.height);
    return taps;
}

StripPlan::StripPlan(const Recipe& recipe, const Plane& plane, const Choices& choices)
    : StripPlan(recipe, plane, choices,
                recipe.method->make_passes(taps_for(recipe, plane),
                                           setting_for(recipe, plane, choices))) {}

StripPlan::StripPlan(const Recipe& recipe, const Plane& plane, const Choices& choices,
                     Boxed<Passes> own_passes)
    : Plane(plane),
      pipelines(choices.pipelines),
      band_rows(choices.band_rows),
      strip_kib(choices.strip_kib),
      rates(rates_of(recipe, pipelines->column_block)),
      method(recipe.method),
      passes(std::move(own_passes)),
      halo{recipe.across.reach_of(passes->half_width), recipe.down.reach_of(passes->half_height)},
      kernel_area(area_of(recipe)),
      error(recipe.error),
      cost(cost_of(recipe)) {}

Range StripPlan::input_columns_of(Range columns) const {
    return rates ? behind(rates->across, passes->half_width, columns)
                 : columns.widened(passes->half_width);
}

Range StripPlan::input_rows_of(Range rows) const {
    return rates ? behind(rates->down, passes->half_height, rows)
                 : rows.widened(passes->half_height);
}

int StripPlan::delay_rows() const {
    if (height.border == Border::wrap) return static_cast<int>(height.size);
    // A row can wait for the rest of its band, and at the passes' rate for the rest of its batch
    // and of another band.
    const int wait = passes->batch_rows() - 1 + (rates ? low_band_rows - 1 : 0);
    return halo.y + band_rows - 1 + static_cast<int>(std::ceil(wait * ratio_down()));
}

int StripPlan::least_delay_rows() const {
    return halo.y - (rates ? 2 * static_cast<int>(ratio_down()) + 2 : 0);
}

}  // namespace phasorblur::detail
