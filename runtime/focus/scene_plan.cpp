#include "focus/scene_plan.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "focus/focus_executor.hpp"
#include "focus/map_places.hpp"
#include "focus/rows.hpp"
#include "machine/instruction_sets.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

constexpr OutlineRules depth_outlines = {1, {2, 1.6F, 6, 0.32F, 0.1F, 0.01F, 0.1F}};
/// A mask is one layer deep, and any of it is the subject's. A segmenter's edge is often a little
/// off.
constexpr OutlineRules mask_outlines = {2, {0.14F, 0.002F, 0.43F, 0.002F, 0.04F, 0.0002F, 0.4F}};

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
      grid{std::min(map.width, layout.width), std::min(map.height, layout.height)},
      threads(threads_of(options)),
      pipelines(&pipelines_for(options.isa)),
      spacing(map, layout.width, options),
      outlines(map.kind == MapKind::mask ? mask_outlines : depth_outlines),
      converter(layout, options.highlights, spacing.largest_radius() > 0, *pipelines),
      stretch(std::max(1.0, options.aspect)),
      backdrop_levels(levels_for(spacing, stretch)) {
    compositors = compositors_for(layout.width, stretch * spacing.largest_radius(), threads);
    if (grid.x != layout.width || grid.y != layout.height) cells.emplace(layout, grid);
    for (Index x = 0; grid.x < map.width && x < round_up(grid.x, granule); ++x) {
        const Index middle =
            (2 * std::min<Index>(x, grid.x - 1) + 1) * map.width / (2 * Index{grid.x});
        map_columns.push_back(static_cast<std::int32_t>(middle));
    }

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

Index ScenePlan::parts_for(Index end) const {
    return std::min<Index>(ceil_divide(end + rows_below, scene_band_rows) * scene_band_rows,
                           layout.height);
}

Index ScenePlan::places_for(Index end) const {
    return std::min<Index>(parts_for(end) + outline_reach, layout.height);
}

Index ScenePlan::grid_for(Index end) const {
    return cells ? cells->down.around(places_for(end) - 1).end : places_for(end);
}

Index ScenePlan::map_for(Index end) const {
    const Index rows = grid_for(end) + (cells ? MapPlaces::steepening_reach : 0);
    return rows >= grid.y ? map.height : map_row_of(rows - 1) + 1;
}

Index ScenePlan::light_for(Index end) const {
    return cells ? cells->down.first_pixel(grid_for(end)) : places_for(end);
}

int ScenePlan::rows_ahead() const {
    return stride_rows + rows_below + scene_band_rows;
}

int ScenePlan::delay_rows() const {
    const Index for_map =
        cells ? (2 + MapPlaces::steepening_reach) * cells->down.largest_cell() : 0;
    return static_cast<int>(std::min<Index>(rows_ahead() + outline_reach + for_map, layout.height));
}

Index ScenePlan::map_row_of(Index grid_row) const {
    return (2 * grid_row + 1) * map.height / (2 * Index{grid.y});
}

}  // namespace phasorblur::detail
