#include "focus/defocus_plan.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/checks.hpp"
#include "focus/defocus_executor.hpp"
#include "focus/graph_builder.hpp"
#include "focus/stages.hpp"
#include "machine/instruction_sets.hpp"

namespace phasorblur::detail {
namespace {

/// How far any kernel may spread light, in pixels. It bounds the number of levels.
constexpr double farthest_spread = 1 << 17;

Point size_of_image(const Layout& layout) {
    return {layout.width, layout.height};
}

DefocusPlan::MapLevels levels_of_maps(const FocusMap& map, Point image, const Bokeh& bokeh) {
    if (bokeh.live() && map.kind == MapKind::mask) return {mask_level, mask_level};
    const auto level_of = [&](const auto& own) {
        if (!bokeh.live()) return level_of_map({own.width, own.height}, image);
        // The level that is nearest to the map's rate, rather than the next finer one.
        const auto shrunk = [](int size) { return static_cast<int>(size * std::sqrt(0.5)); };
        return std::max(level_of_map({shrunk(own.width), shrunk(own.height)}, image),
                        bokeh.finest_level());
    };
    return {level_of(map), map.matte ? level_of(*map.matte) : level_of(map)};
}

/// A plan with no map has the radii of a mask.
FocusMap or_mask(const std::optional<FocusMap>& map) {
    return map.value_or(FocusMap{MapKind::mask, 1, 1});
}

/// The most memory that making and drawing a stack takes at once.
std::size_t bytes_to_draw(const Bokeh& bokeh, LayerStack::Radii radii) {
    constexpr std::size_t ample = std::size_t{1} << 30;
    for (std::size_t bytes = std::size_t{1} << 18;; bytes *= 4) {
        try {
            const Block block = allocate(bytes);
            Heap heap(block.get(), bytes);
            const Heap::Scope scope(heap);
            LayerStack(bokeh, radii).draw(bokeh);
            return heap.peak();
        } catch (const std::bad_alloc&) {
            if (bytes == ample) throw;
        }
    }
}

}  // namespace

Setting::Setting(const DefocusPlan& plan, const FocusMap& map, double radius)
    : optics(map, plan.layout.width, radius) {
    if (map.matte) matte_optics.emplace(mask_of(*map.matte), plan.layout.width, 1);
    const Options& options = plan.options;
    const double largest = optics.largest_radius();
    if (options.max_radius == 0) {
        check_range("the map's largest radius", largest, 0, max_radius);
        check_range("the map's largest radius times aspect", largest * options.aspect, 0,
                    max_radius);
    }
    const double most = options.max_radius > 0 ? std::min(largest, options.max_radius) : largest;
    const double zone = map.sharp_zone * largest;
    const double gain = 1 / (1 - map.sharp_zone);
    const auto zoned = [&](double own) {
        return std::copysign(std::clamp(gain * (std::abs(own) - zone), 0.0, most), own) + 0.0;
    };
    radii = {zoned(optics.nearest), zoned(optics.farthest), map.kind == MapKind::mask};
    // A matte's subject is sharp, wherever the rest lies.
    if (map.matte) radii = {std::min(radii.nearest, 0.0), std::max(radii.farthest, 0.0), false};

    placing[placing_field::sharp_zone] = static_cast<float>(radii.only_ends ? 0 : zone);
    placing[placing_field::zone_gain] = static_cast<float>(radii.only_ends ? 1 : gain);
    placing[placing_field::largest_radius] = static_cast<float>(most);
    placing[placing_field::range] = static_cast<float>(optics.range);
    const double spread = plan.bokeh.spread();
    fill_cell = fill_cell_for(-spread * radii.nearest, spread * radii.farthest);
    check_range("the kernel's reach in pixels", spread * std::max(most, options.max_radius), 0,
                farthest_spread);
}

DefocusPlan::DefocusPlan(Kernel own_kernel, Layout image, const std::optional<FocusMap>& given_map,
                         Options own_options, Batch batch, Finish own_finish)
    : Executable(std::move(image), std::nullopt),
      kernel(std::move(own_kernel)),
      options(std::move(own_options)),
      pipelines(&pipelines_for(options.isa)),
      finish(own_finish),
      bokeh(kernel, options, layout.width, finish.lean_level,
            or_mask(given_map).kind == MapKind::mask),
      map_levels(levels_of_maps(or_mask(given_map), size_of_image(layout), bokeh)),
      side_taps(side_taps_at(map_levels.finer())),
      setting(*this, or_mask(given_map), options.radius),
      stack(bokeh, setting.radii),
      converter(layout, options, setting.optics.largest_radius() + options.max_radius > 0,
                *pipelines) {
    stack.draw(bokeh);
    setting.stack = &stack;
    if (options.live && CodeFormat::suits(layout, options))
        codes.emplace(layout, converter.conversion(), *pipelines);
    const FocusMap& map = setting.optics.map;
    if (given_map) {
        map_size = Point{map.width, map.height};
        grids.emplace_back(map, size_of_image(layout), map_levels.finer());
    }
    if (map.matte) {
        matte_size = Point{map.matte->width, map.matte->height};
        grids.emplace_back(mask_of(*map.matte), size_of_image(layout), map_levels.finer());
    }
    if (options.max_radius == 0) {
        graphs.push_back(build_graph(*this, stack, batch));
        return;
    }

    const auto allow_for = [&](LayerStack::Radii radii) {
        graphs.push_back(build_graph(*this, LayerStack(bokeh, radii), batch));
        // The ends of a range can be a layer larger than those here, and leave other gaps.
        stack_bytes = std::max(stack_bytes, 2 * bytes_to_draw(bokeh, radii) + 4096);
    };
    const double most = options.max_radius;
    if (!setting.radii.only_ends) {
        allow_for({-most, most, false});
        return;
    }
    const int last = LayerStack(bokeh, {0, most, true}).layers().back().index;
    for (int index = 0; index <= last; ++index)
        allow_for({0, std::min(radius_at_place(index), most), true});
}

Executor* DefocusPlan::lay_out(Arena& arena) const {
    return arena.make<DefocusExecutor>(arena, *this);
}

int DefocusPlan::workers() const {
    return std::clamp(layout.width / (2 * granule), 1, options.threads);
}

const Graph& DefocusPlan::graph_for(const LayerStack& layers) const {
    return graphs[graphs.size() > 1 ? layers.layers().back().index : 0];
}

Index DefocusPlan::early_rows(const Graph& graph) const {
    // A live plan's light has a border, which takes some of its ring.
    return options.live ? 1 : std::min<Index>(graph[source_stage::light].ring_rows, layout.height);
}

int DefocusPlan::delay_rows(const Graph& graph) const {
    // While a band of the result waits to be taken, each source is this far ahead of its first row.
    const Index result = graph[graph.result()].lag + graph.band_rows();
    const Stage& light = graph[source_stage::light];
    Index delay = std::max(result - light.lag, early_rows(graph));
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

int DefocusPlan::delay_rows() const {
    int most = 0;
    for (const Graph& graph : graphs) most = std::max(most, delay_rows(graph));
    return most;
}

Point DefocusPlan::halo() const {
    Point most;
    for (const Graph& graph : graphs) {
        const Point own = graph.halo();
        most = {std::max(most.x, own.x), std::max(most.y, own.y)};
    }
    return most;
}

}  // namespace phasorblur::detail
