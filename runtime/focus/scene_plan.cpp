#include "focus/scene_plan.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "focus/scene_executor.hpp"
#include "kernel/shape.hpp"

namespace phasorblur::detail {
namespace {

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

ScenePlan::ScenePlan(const Kernel& kernel, Layout image, const FocusMap& map, Options own_options,
                     Thrift thrift, bool rough)
    : MapPlan(std::move(image), map, std::move(own_options)),
      width(Extent::across(layout.width, options.border)),
      stride_rows(thrift < Thrift::lean ? 4 * composite_rows : scene_band_rows),
      stretch(spread_of(kernel) * std::max(1.0, options.aspect)),
      backdrop_levels(levels_for(*spacing, stretch)),
      lean(thrift >= Thrift::lean),
      compositors(lean ? std::clamp(layout.width / granule, 1, options.threads)
                       : compositors_for(layout.width, stretch * spacing->largest_radius(),
                                         options.threads)) {
    unmixes = !rough && spacing->radii.size() > 1;
    // The way up a pyramid and the way down each reach a cell and a half.
    rows_above = rows_below = 3 << backdrop_levels;
    for (const double radius : spacing->radii) {
        std::optional<LayerPlan>& layer = blurs.emplace_back();
        if (radius == 0) continue;
        layer.emplace(plan_layer(kernel, radius, compositors,
                                 choices_for(options, std::abs(radius), thrift)));
        for (const StripPlan* blur : {&layer->light, &layer->coverage}) {
            columns_beside = std::max(columns_beside, blur->halo.x);
            rows_above = std::max(rows_above, blur->halo.y);
            rows_below = std::max(rows_below, blur->delay_rows());
        }
    }
}

Executor* ScenePlan::lay_out(Arena& arena) const {
    return arena.make<SceneExecutor>(arena, *this);
}

Range ScenePlan::columns_of(int compositor) const {
    return part_of({0, layout.width}, compositor, compositors, granule);
}

Index ScenePlan::parts_for(Index end) const {
    return std::min<Index>(ceil_divide(end + rows_below, scene_band_rows) * scene_band_rows,
                           layout.height);
}

int ScenePlan::rows_ahead() const {
    return stride_rows + rows_below + scene_band_rows;
}

int ScenePlan::delay_rows() const {
    return static_cast<int>(std::min<Index>(rows_ahead() + input_lead(), layout.height));
}

}  // namespace phasorblur::detail
