#include "engine/blueprint.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "engine/tiling.hpp"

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

Separable taps_for(const Recipe& recipe, Extent width, Extent height) {
    Separable taps = recipe.taps;
    if (!recipe.multirate()) {
        fold(taps.across, width);
        fold(taps.down, height);
    }
    return taps;
}

Blueprint::Blueprint(const Recipe& recipe, Layout image, const Options& options,
                     const Choices& choices)
    : layout(std::move(image)),
      width(Extent::across(layout.width, options.border)),
      height(Extent::down(
          layout.height == unknown_height ? std::numeric_limits<int>::max() : layout.height,
          options.border)),
      threads(options.threads == 0 ? available_processors() : options.threads),
      pipelines(choices.pipelines),
      band_rows(choices.band_rows),
      strip_kib(choices.strip_kib),
      pixels(layout, options.highlights, recipe.taps.half_width() + recipe.taps.half_height() > 0,
             *pipelines),
      rates(rates_of(recipe, pipelines->column_block)),
      passes(taps_for(recipe, width, height), recipe.method, *pipelines),
      halo{halo_of(recipe.across, passes.half_width), halo_of(recipe.down, passes.half_height)},
      error(recipe.error),
      cost(recipe.cost()) {
    strips = cut_into_strips(*this, {0, width.size});
}

Range Blueprint::columns_behind(Range columns) const {
    return rates ? behind(rates->across, passes.half_width, columns)
                 : columns.widened(passes.half_width);
}

Range Blueprint::rows_behind(Range rows) const {
    return rates ? behind(rates->down, passes.half_height, rows) : rows.widened(passes.half_height);
}

int Blueprint::delay_rows() const {
    // A row can wait for the rest of its band, at the image's rate and again at the low rate.
    const double low_wait = rates ? (low_band_rows - 1) * rates->down.ratio().value() : 0;
    return halo.y + band_rows - 1 + static_cast<int>(std::ceil(low_wait));
}

}  // namespace phasorblur::detail
