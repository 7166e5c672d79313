#include "engine/strip_plan.hpp"

#include <cmath>
#include <limits>

#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

std::optional<Rates> rates_of(const Recipe& recipe, int block) {
    if (!recipe.multirate()) return std::nullopt;
    return Rates{recipe.across,
                 recipe.down,
                 {recipe.across, ColumnTable::Direction::decimate, block},
                 {recipe.across, ColumnTable::Direction::interpolate, block}};
}

Range behind(const Resampler& resampler, int half, Range outputs) {
    return resampler.pixels_of(resampler.samples_of(outputs).widened(half));
}

int halo_of(const Resampler& resampler, int half) {
    if (resampler.taps() == 1) return half;
    return static_cast<int>(std::ceil((half + resampler.taps()) * resampler.ratio().value()));
}

}  // namespace

Plane::Plane(int columns, int rows, int depth, Border border)
    : width(Extent::across(columns, border)),
      height(Extent::down(rows == unknown_height ? std::numeric_limits<int>::max() : rows, border)),
      channels(depth),
      strip_width(columns) {}

Separable taps_for(const Recipe& recipe, const Plane& plane) {
    Separable taps = recipe.taps;
    if (!recipe.multirate()) {
        fold(taps.across, plane.width);
        fold(taps.down, plane.height);
    }
    return taps;
}

StripPlan::StripPlan(const Recipe& recipe, const Plane& plane, const Choices& choices)
    : Plane(plane),
      pipelines(choices.pipelines),
      band_rows(choices.band_rows),
      strip_kib(choices.strip_kib),
      rates(rates_of(recipe, pipelines->column_block)),
      method(recipe.method),
      passes(
          make_passes(*method, taps_for(recipe, plane),
                      {*pipelines, recipe.across.samples_of({0, strip_width}).size(), wide_range})),
      halo{halo_of(recipe.across, passes->half_width), halo_of(recipe.down, passes->half_height)},
      error(recipe.error),
      cost(cost_of(recipe)) {}

Range StripPlan::columns_behind(Range columns) const {
    return rates ? behind(rates->across, passes->half_width, columns)
                 : columns.widened(passes->half_width);
}

Range StripPlan::rows_behind(Range rows) const {
    return rates ? behind(rates->down, passes->half_height, rows)
                 : rows.widened(passes->half_height);
}

int StripPlan::delay_rows() const {
    // A row can wait for the rest of its band, at the image's rate and again at the low rate.
    const double low_wait = rates ? (low_band_rows - 1) * rates->down.ratio().value() : 0;
    return halo.y + band_rows - 1 + static_cast<int>(std::ceil(low_wait));
}

int StripPlan::least_delay_rows() const {
    return static_cast<int>(passes->half_height * (rates ? rates->down.ratio().value() : 1));
}

}  // namespace phasorblur::detail
