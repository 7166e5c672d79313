#include "focus/map_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "focus/map_places.hpp"
#include "machine/instruction_sets.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

constexpr OutlineRules depth_outlines = {1, {2, 1.6F, 6, 0.32F, 0.1F, 0.01F, 0.1F}};
/// A mask is one layer deep, and any of it is the subject's. A segmenter's edge is often a little
/// off.
constexpr OutlineRules mask_outlines = {2, {0.14F, 0.002F, 0.43F, 0.002F, 0.04F, 0.0002F, 0.4F}};

/// A stream that can refocus has layers for every radius, so it need never plan again.
std::optional<LayerSpacing> spacing_for(const Optics& optics, const Options& options) {
    if (options.max_radius == 0) {
        const double largest = optics.largest_radius();
        check_range("the map's largest radius", largest, 0, max_radius);
        check_range("the map's largest radius times aspect", largest * options.aspect, 0,
                    max_radius);
    }
    if (optics.map.kind == MapKind::mask) return std::nullopt;
    return options.max_radius > 0 ? LayerSpacing(-options.max_radius, options.max_radius)
                                  : LayerSpacing(optics.nearest, optics.farthest);
}

}  // namespace

int LayerPlan::parts_across(Range columns) const {
    const auto blocks_in = [&](int parts) {
        Index blocks = 0;
        for (int i = 0; i < parts; ++i) {
            const Range own = part_of(columns, i, parts, granule);
            const Range samples = light.rates ? light.rates->across.samples_of(own) : own;
            blocks += ceil_divide(samples.size(), light.passes->block);
        }
        return blocks;
    };
    int parts =
        std::max(1, columns.size() / std::max(4 * granule, light.halo.x * (light.rates ? 8 : 4)));
    const Index least = blocks_in(1);
    while (blocks_in(parts) > least + least / 8) parts = parts * 7 / 8;
    return parts;
}

MapPlan::MapPlan(Layout image, const FocusMap& map, Options own_options)
    : Executable(std::move(image), Point{map.width, map.height}),
      options(with_threads_settled(std::move(own_options))),
      optics(map, layout.width, options.radius),
      spacing(spacing_for(optics, options)),
      grid{std::min(map.width, layout.width), std::min(map.height, layout.height)},
      outlines(spacing ? depth_outlines : mask_outlines),
      // An enlarged mask's edges are a few cells wide. Those of a depth map snap to the picture's.
      wide_outlines(!spacing && grid.x * 4 <= layout.width && Index{grid.y} * 4 <= layout.height),
      pipelines(&pipelines_for(options.isa)),
      converter(layout, options, optics.largest_radius() + options.max_radius > 0, *pipelines) {
    if (grid.x != layout.width || grid.y != layout.height) cells.emplace(layout, grid);
    for (Index x = 0; grid.x < map.width && x < round_up(grid.x, granule); ++x) {
        const Index middle =
            (2 * std::min<Index>(x, grid.x - 1) + 1) * map.width / (2 * Index{grid.x});
        map_columns.push_back(static_cast<std::int32_t>(middle));
    }
}

LayerPlan MapPlan::plan_layer(const Kernel& kernel, double radius, int panels,
                              const Choices& choices) const {
    Plane light(layout.width, layout.height, layout.channels, options.border);
    light.wide_range = converter.conversion().wide_range;
    // For coverage a zero border is black, not a gap to be filled.
    const Border covered = options.border == Border::zero ? Border::clamp : options.border;
    Plane coverage(layout.width, layout.height, 1, covered);
    coverage.wide_range = false;
    light.strip_width = coverage.strip_width =
        round_up(static_cast<int>(ceil_divide(layout.width, panels)), granule);

    Request request = request_for(kernel, options, std::abs(radius), choices);
    request.turned = radius < 0;
    request.prompt = true;  // Every row that a layer waits for is kept in several rings.
    const Recipe recipe = choose_recipe(request);
    return {{recipe, light, choices}, {recipe, coverage, choices}};
}

Index MapPlan::places_for(Index end) const {
    return std::min<Index>(end + outline_reach, layout.height);
}

Index MapPlan::grid_for(Index end) const {
    return cells ? cells->down.around(places_for(end) - 1).end : places_for(end);
}

Index MapPlan::map_for(Index end) const {
    const Index rows = grid_for(end) + (cells ? MapPlaces::steepening_reach : 0);
    return rows >= grid.y ? map_size->y : map_row_of(rows - 1) + 1;
}

Index MapPlan::light_for(Index end) const {
    return cells ? cells->down.first_pixel(grid_for(end)) : places_for(end);
}

Index MapPlan::light_lead() const {
    return outline_reach + (cells ? 2 * cells->down.largest_cell() : 0);
}

Index MapPlan::input_lead() const {
    return light_lead() + (cells ? MapPlaces::steepening_reach * cells->down.largest_cell() : 0);
}

Index MapPlan::map_row_of(Index grid_row) const {
    return (2 * grid_row + 1) * map_size->y / (2 * Index{grid.y});
}

}  // namespace phasorblur::detail
