#include "run/frame_plan.hpp"

#include <algorithm>
#include <utility>

#include "engine/tiling.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

/// A blur commutes with the matrix, so with no curve and no highlights the matrix can be left out.
/// But a point spread function has only the one size.
bool planes_go_apart(const Kernel& kernel, const Layout& layout, const Options& options) {
    const Format& from = layout.format;
    const Format& to = output_format_of(layout);
    const auto as_stored = [](const Format& format) {
        return format.yuv && Curve::of(format)->kind == Curve::Kind::linear;
    };
    return kernel.kind() != Kernel::Kind::psf && layout.channels == 3 && as_stored(from) &&
           as_stored(to) && options.highlights == 0 &&
           from.yuv->subsampling == to.yuv->subsampling && from.yuv->matrix == to.yuv->matrix &&
           from.yuv->full_range == to.yuv->full_range && largest_code(from) == largest_code(to);
}

Reach reach_of(const PlanePlan& plane, int spare_samples = 0) {
    return Reach::of(plane.blur, plane.subsampling, spare_samples);
}

}  // namespace

FramePlan::FramePlan(const Kernel& kernel, const Layout& layout, const Options& options,
                     double radius, Thrift thrift) {
    const auto add_plane = [&](int channels, Point subsampling) {
        Layout own = layout;
        own.channels = channels;
        own.width = static_cast<int>(ceil_divide(layout.width, subsampling.x));
        if (layout.height != unknown_height)
            own.height = static_cast<int>(ceil_divide(layout.height, subsampling.y));

        const Choices choices = choices_for(options, radius / subsampling.y, thrift);
        Request request = request_for(kernel, options, radius, choices);
        request.radius_x /= subsampling.x;
        request.radius_y /= subsampling.y;
        request.channels = channels;
        request.bgr = layout.format.bgr;
        const Recipe recipe = choose_recipe(request);
        const Converter converter(own, options, recipe.blurs(), *choices.pipelines);
        Plane plane(own.width, own.height, converter.planes(), options.border);
        plane.wide_range = converter.conversion().wide_range;
        StripPlan blur(recipe, plane, choices);
        Vector<Range> strips = cut_into_strips(blur, {0, own.width}, options.threads);
        planes.push_back({std::move(blur), converter, subsampling, std::move(strips)});
        if (request.on_gpu)
            planes.back().device_taps = std::get<Separable>(taps_for(recipe, plane));
    };
    const bool apart = planes_go_apart(kernel, layout, options);
    planes.reserve(apart ? 2 : 1);
    add_plane(apart ? 1 : layout.channels, {1, 1});
    if (apart) add_plane(2, chroma_cell(layout.format.yuv->subsampling));

    // Rows come and go together, so a plane that is ahead must queue its input until the others are
    // ready too.
    for (PlanePlan& plane : planes) {
        for (const PlanePlan& other : planes) {
            if (&other == &plane) continue;
            const int wait = reach_of(other).delay_rows / plane.subsampling.y + plane.subsampling.y;
            plane.blur.queued_rows =
                std::max(plane.blur.queued_rows, wait - plane.blur.least_delay_rows());
        }
    }
}

Reach FramePlan::reach(int spare_samples) const {
    Reach most;
    for (const PlanePlan& plane : planes) most = hull(most, reach_of(plane, spare_samples));
    return most;
}

double FramePlan::error() const {
    double most = 0;
    for (const PlanePlan& plane : planes) most = std::max(most, plane.blur.error);
    return most;
}

}  // namespace phasorblur::detail
