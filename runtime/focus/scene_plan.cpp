#include "focus/scene_plan.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "focus/focus_executor.hpp"
#include "focus/rows.hpp"
#include "machine/instruction_sets.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

ScenePlan::Blurs blurs_for(const ScenePlan& plan, const Kernel& kernel, const Options& options,
                           double radius, Thrift thrift) {
    const Layout& layout = plan.layout;
    Plane light(layout.width, layout.height, layout.channels, options.border);
    light.wide_range = plan.converter.conversion().wide_range;
    // For coverage a zero border is black, not a gap to be filled.
    const Border covered = options.border == Border::zero ? Border::clamp : options.border;
    Plane coverage(layout.width, layout.height, 1, covered);
    coverage.wide_range = false;
    light.strip_width = coverage.strip_width =
        round_up(static_cast<int>(ceil_divide(layout.width, plan.compositors)), granule);

    const Choices choices = choices_for(options, radius, thrift);
    const Recipe recipe = choose_recipe(request_for(kernel, options, radius, choices));
    return {{recipe, light, choices}, {recipe, coverage, choices}};
}

/// Wide enough that little goes on margins, unless that would leave threads idle.
int compositors_for(int width, double radius, int threads) {
    const int thrifty = std::max(10 * granule, static_cast<int>(20 * radius));
    const int narrowest = std::max(2 * granule, static_cast<int>(3 * radius));
    return std::max(static_cast<int>(ceil_divide(width, thrifty)),
                    std::min(2 * threads - 1, width / narrowest));
}

/// The coarsest cells are as large as a foreground's radius, since they must reach across its fade.
/// A background has only to be smoothed, and half its radius will do.
int levels_for(const LayerSpacing& spacing, double stretch) {
    const double size = stretch * std::max(-spacing.radii.front(), spacing.radii.back() / 2);
    int levels = 1;
    while (spacing.radii.size() > 1 && (1 << levels) < size) ++levels;
    return levels;
}

}  // namespace

ScenePlan::ScenePlan(const Kernel& kernel, Layout image, const FocusMap& focus_map,
                     const Options& options, Thrift thrift)
    : Executable(std::move(image), Point{focus_map.width, focus_map.height}),
      width(Extent::across(layout.width, options.border)),
      map(focus_map),
      threads(threads_of(options)),
      pipelines(&pipelines_for(options.isa)),
      spacing(map, layout.width, options),
      converter(layout, options.highlights, spacing.largest_radius() > 0, *pipelines),
      stretch(std::max(1.0, options.aspect)),
      backdrop_levels(levels_for(spacing, stretch)) {
    compositors = compositors_for(layout.width, stretch * spacing.largest_radius(), threads);
    if (map.width != layout.width || map.height != layout.height) cells.emplace(layout, map);
    // An enlarged map has its outlines from the image, and a blur under 2 pixels leaves no ghost.
    for (std::size_t i = 0; !cells && i + 1 < spacing.radii.size() && spacing.radii[i] <= -2; ++i)
        last_outline_layer = static_cast<int>(i);

    // The way up a pyramid and the way down each reach a cell and a half.
    rows_above = rows_below = 3 << backdrop_levels;
    for (const double radius : spacing.radii) {
        std::optional<Blurs>& layer = blurs.emplace_back();
        if (radius == 0) continue;
        layer.emplace(blurs_for(*this, kernel, options, std::abs(radius), thrift));
        for (const StripPlan* blur : {&layer->light, &layer->coverage}) {
            columns_beside = std::max(columns_beside, blur->halo.x);
            rows_above = std::max(rows_above, blur->halo.y);
            rows_below = std::max(rows_below, blur->delay_rows());
        }
    }
}

Executor* ScenePlan::lay_out(Arena& arena) const {
    return arena.make<FocusExecutor>(arena, *this);
}

Range ScenePlan::columns_of(int compositor) const {
    return part_of({0, layout.width}, compositor, compositors, granule);
}

Index ScenePlan::places_for(Index end) const {
    return std::min<Index>(ceil_divide(end + rows_below, scene_band_rows) * scene_band_rows,
                           layout.height);
}

Index ScenePlan::map_for(Index end) const {
    if (cells) return cells->down.around(places_for(end) - 1).end;
    return std::min<Index>(places_for(end) + (last_outline_layer ? 1 : 0), layout.height);
}

Index ScenePlan::light_for(Index end) const {
    return cells ? cells->down.first_pixel(map_for(end)) : places_for(end);
}

int ScenePlan::delay_rows() const {
    const Index for_map = cells ? 2 * cells->down.largest_cell() : 0;
    return static_cast<int>(
        std::min<Index>(stride_rows + rows_below + scene_band_rows + for_map, layout.height));
}

}  // namespace phasorblur::detail
