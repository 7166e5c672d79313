#include "focus/focus_blueprint.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

FocusBlueprint::Blurs blurs_for(const Kernel& kernel, const Layout& layout, Options options,
                                double radius) {
    options.highlights = 0;
    const Choices choices = choices_for(options, radius);
    const Recipe recipe = choose_recipe(kernel, options, radius, choices.prices);
    Blueprint light(recipe, {layout.width, layout.height, layout.channels}, options, choices);
    // A zero border is black, not a gap to be filled.
    if (options.border == Border::zero) options.border = Border::clamp;
    return {std::move(light), {recipe, {layout.width, layout.height}, options, choices}};
}

/// Integers are decoded to 0 to 1, but floats at a scale that Pixels chooses.
float white_of(const Pixels& pixels, const Layout& layout) {
    if (layout.format.sample != Sample::f32) return 1;
    const auto lay_out = [&](Arena arena) {
        const Ring ring(arena, 1, {0, granule}, layout.channels);
        return std::pair{ring, arena.used()};
    };
    const Block memory = allocate(lay_out(Arena()).second);
    const Ring ring = lay_out(Arena(memory.get())).first;
    const float one = 1;
    pixels.decode({&one, 1, 1, 0, 0, 0}, ring, 0, 0);
    return *ring.at(0, 0);
}

/// The coarsest cells are as large as a foreground's radius, since they must reach across its fade.
/// A background has only to be smoothed, and half its radius will do.
int levels_for(const Ladder& ladder, double stretch) {
    const double size = stretch * std::max(-ladder.radii.front(), ladder.radii.back() / 2);
    int levels = 1;
    while (ladder.radii.size() > 1 && (1 << levels) < size) ++levels;
    return levels;
}

}  // namespace

FocusBlueprint::FocusBlueprint(const Kernel& kernel, Layout image, const FocusMap& focus_map,
                               const Options& options, const Pipelines& table)
    : layout(std::move(image)),
      width(Extent::across(layout.width, options.border)),
      map(focus_map),
      threads(options.threads == 0 ? available_processors() : options.threads),
      pipelines(&table),
      ladder(map, layout.width, options),
      pixels(layout, options.highlights, ladder.largest_radius() > 0, table),
      white(white_of(pixels, layout)),
      stretch(std::max(1.0, options.aspect)),
      backdrop_levels(levels_for(ladder, stretch)) {
    if (map.width != layout.width || map.height != layout.height) cells.emplace(layout, map);
    // An enlarged map has its outlines from the image, and a blur under 2 pixels leaves no ghost.
    for (std::size_t i = 0; !cells && i + 1 < ladder.radii.size() && ladder.radii[i] <= -2; ++i)
        last_claimant = static_cast<int>(i);

    // The way up a pyramid and the way down each reach a cell and a half.
    rows_above = rows_below = 3 << backdrop_levels;
    for (const double radius : ladder.radii) {
        std::optional<Blurs>& layer = blurs.emplace_back();
        if (radius == 0) continue;
        layer.emplace(blurs_for(kernel, layout, options, std::abs(radius)));
        for (const Blueprint* blur : {&layer->light, &layer->coverage}) {
            columns_beside = std::max(columns_beside, blur->halo.x);
            rows_above = std::max(rows_above, blur->halo.y);
            rows_below = std::max(rows_below, blur->delay_rows());
        }
    }

    // Wide enough that little goes on margins, unless that would leave threads idle.
    const int thrifty = std::max(8 * granule, 10 * columns_beside);
    const int narrowest = std::max(2 * granule, 2 * columns_beside);
    panels =
        std::max({1, layout.width / thrifty, std::min(2 * threads - 1, layout.width / narrowest)});
}

Range FocusBlueprint::panel(int index) const {
    return part_of({0, layout.width}, index, panels);
}

Index FocusBlueprint::places_for(Index end) const {
    return std::min<Index>(ceil_divide(end + rows_below, scene_band_rows) * scene_band_rows,
                           layout.height);
}

Index FocusBlueprint::map_for(Index end) const {
    if (cells) return cells->down.around(places_for(end) - 1).end;
    return std::min<Index>(places_for(end) + (last_claimant ? 1 : 0), layout.height);
}

Index FocusBlueprint::light_for(Index end) const {
    return cells ? cells->down.first_pixel(map_for(end)) : places_for(end);
}

int FocusBlueprint::delay_rows() const {
    const Index for_map = cells ? 2 * cells->down.largest_cell() : 0;
    return static_cast<int>(
        std::min<Index>(stride_rows + rows_below + scene_band_rows + for_map, layout.height));
}

}  // namespace phasorblur::detail
