#include "focus/defocus_plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/checks.hpp"
#include "focus/defocus_executor.hpp"
#include "focus/focus_graph.hpp"
#include "focus/stages.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

Point size_of_image(const Layout& layout) {
    return {layout.width, layout.height};
}

DefocusPlan::MapLevels levels_of_maps(const FocusMap& map, Point image, const Bokeh& bokeh) {
    if (bokeh.live() && map.kind == MapKind::mask) return {mask_level, mask_level};
    const auto level_of = [&](const auto& any_map) {
        if (!bokeh.live()) return level_of_map({any_map.width, any_map.height}, image);
        // The level that is nearest to the map's rate, rather than the next finer one.
        const auto shrunk = [](int size) { return static_cast<int>(size * std::sqrt(0.5)); };
        return std::max(level_of_map({shrunk(any_map.width), shrunk(any_map.height)}, image),
                        bokeh.finest_level());
    };
    return {level_of(map), map.matte ? level_of(*map.matte) : level_of(map)};
}

/// The most that any radius is allowed to be.
double radius_limit(const Optics& optics, const Options& options) {
    const double largest = optics.largest_radius();
    return options.max_radius > 0 ? std::min(largest, options.max_radius) : largest;
}

}  // namespace

Setting::Setting(const FocusMap& map, int image_width, const Options& options, double radius)
    : optics(map, image_width, radius) {
    if (map.matte) matte_optics.emplace(mask_of(*map.matte), image_width, 1);
    const double largest = optics.largest_radius();
    if (options.max_radius == 0) {
        check_range("the map's largest radius", largest, 0, max_radius);
        check_range("the map's largest radius times aspect", largest * options.aspect, 0,
                    max_radius);
    }
    const double zone = map.kind == MapKind::mask ? 0 : map.sharp_zone;
    layering[layering_field::sharp_zone] = static_cast<float>(zone * largest);
    layering[layering_field::zone_gain] = static_cast<float>(1 / (1 - zone));
    layering[layering_field::largest_radius] = static_cast<float>(radius_limit(optics, options));
    layering[layering_field::range] = static_cast<float>(optics.range);
}

LayerStack::Radii Setting::radii(const Options& options) const {
    const FocusMap& map = optics.map;
    const double most = radius_limit(optics, options);
    const double zone = map.sharp_zone * optics.largest_radius();
    const double gain = 1 / (1 - map.sharp_zone);
    const auto zoned = [&](double signed_radius) {
        return std::copysign(std::clamp(gain * (std::abs(signed_radius) - zone), 0.0, most),
                             signed_radius) +
               0.0;
    };
    const double nearest = zoned(optics.nearest);
    const double farthest = zoned(optics.farthest);
    // A matte's subject is sharp, wherever the rest lies.
    if (map.matte) return {std::min(nearest, 0.0), std::max(farthest, 0.0), false};
    return {nearest, farthest, map.kind == MapKind::mask};
}

DefocusPlan::DefocusPlan(const Kernel& own_kernel, const Layout& image, const FocusMap& map,
                         const Options& own_options, Batch batch, Fidelity own_fidelity)
    : DefocusPlan(own_kernel, image, Setting(map, image.width, own_options, own_options.radius),
                  own_options, batch, own_fidelity) {}

DefocusPlan::DefocusPlan(const Kernel& own_kernel, const Layout& image, const Setting& own_setting,
                         const Options& own_options, Batch batch, Fidelity own_fidelity)
    : GraphPlan(own_kernel, image, own_options, own_setting.radii(own_options),
                own_fidelity.lean_level),
      focus_pipelines(&focus_pipelines_for(*pipelines)),
      fidelity(own_fidelity),
      map_levels(levels_of_maps(own_setting.optics.map, size_of_image(layout), bokeh)),
      side_taps(side_taps_at(map_levels.finer())),
      setting(own_setting) {
    const FocusMap& map = setting.optics.map;
    map_size = Point{map.width, map.height};
    grids.emplace_back(map, size_of_image(layout), map_levels.finer());
    if (map.matte) {
        matte_size = Point{map.matte->width, map.matte->height};
        grids.emplace_back(mask_of(*map.matte), size_of_image(layout), map_levels.finer());
    }
    build_graphs([&](const LayerStack& layers) { return build_focus_graph(*this, layers, batch); });
}

Executor* DefocusPlan::lay_out(Arena& arena) const {
    return arena.make<DefocusExecutor>(arena, *this);
}

double DefocusPlan::fill_cell(LayerStack::Radii own_radii) const {
    return fill_cell_for(-bokeh.spread() * own_radii.nearest, bokeh.spread() * own_radii.farthest);
}

int DefocusPlan::delay_in(const Graph& graph) const {
    const Index result = graph.result_lag();
    Index delay = GraphPlan::delay_in(graph);
    for (std::size_t i = 0; i < grids.size(); ++i) {
        const MapGrid& grid = grids[i];
        const Index lag =
            graph[source_stage::map + static_cast<int>(i)].lag + origin_at(grid.level);
        // Interpolating and denoising read two of the map's rows further.
        const Index map_rows = ceil_divide(Index{2} * layout.height, grid.map.height);
        delay = std::max(delay, result - lag * step_at(grid.level) + map_rows);
    }
    return static_cast<int>(std::min<Index>(delay, layout.height));
}

}  // namespace phasorblur::detail
