#include "run/image_plan.hpp"

#include <algorithm>
#include <utility>

#include "engine/tiling.hpp"
#include "kernel/field.hpp"
#include "planner/planner.hpp"

namespace phasorblur::detail {
namespace {

/// Whether Y'CbCr can be blurred plane by plane. Blurring commutes with the colour matrix, so with
/// no curve and no highlights the matrix can be skipped. A point spread function cannot be scaled
/// for subsampled chroma, nor a field for chroma that is stretched.
bool blurs_planes_separately(const Kernel& kernel, const Layout& layout, const Options& options) {
    const Format& from = layout.format;
    const Format& to = output_format_of(layout);
    const auto as_stored = [](const Format& format) {
        return format.yuv && Curve::of(format)->kind == Curve::Kind::linear;
    };
    const Field* field = Field::of(kernel);
    if (field != nullptr && from.yuv &&
        (field->has_colours() || from.yuv->subsampling == Subsampling::yuv422))
        return false;
    return kernel.kind() != Kernel::Kind::psf && layout.channels == 3 && as_stored(from) &&
           as_stored(to) && options.highlights + options.lamps == 0 &&
           from.yuv->subsampling == to.yuv->subsampling && from.yuv->matrix == to.yuv->matrix &&
           from.yuv->full_range == to.yuv->full_range && largest_code(from) == largest_code(to);
}

/// Whether a stream would hold about all of the plane's rows by any method.
bool is_short(const Plane& plane, const Recipe& recipe) {
    constexpr int rows_to_spare = 64;
    return plane.height.size <=
           2 * recipe.down.reach_of(Footprint::of(recipe.taps).half_height) + rows_to_spare;
}

Reach reach_of(const PlanePlan& plane, int spare_samples = 0) {
    return Reach::of(plane.blur, plane.subsampling, spare_samples);
}

}  // namespace

ImagePlan::ImagePlan(const Kernel& kernel, const Layout& layout, const Options& options,
                     double radius, MemorySaving saving, std::optional<PlanePlan>* for_tiles) {
    const auto add_plane = [&](int channels, Point subsampling) {
        Layout plane_layout = layout;
        plane_layout.channels = channels;
        plane_layout.width = static_cast<int>(ceil_divide(layout.width, subsampling.x));
        if (layout.height != unknown_height)
            plane_layout.height = static_cast<int>(ceil_divide(layout.height, subsampling.y));

        const Choices choices = choices_for(options, radius / subsampling.y, saving);
        Request request = request_for(kernel, options, radius, choices);
        request.radius_x /= subsampling.x;
        request.radius_y /= subsampling.y;
        request.channels = channels;
        request.bgr = layout.format.bgr;
        const Field* field = Field::of(kernel);
        Recipe recipe = field != nullptr ? field->choose_recipe(request) : choose_recipe(request);
        const Converter converter(plane_layout, options, recipe.blurs(), *choices.pipelines);
        Plane plane(plane_layout.width, plane_layout.height, converter.planes(), options.border);
        plane.wide_range = converter.conversion().wide_range;
        if (recipe.method_for_tiles != nullptr && is_short(plane, recipe))
            recipe.method = std::exchange(recipe.method_for_tiles, nullptr);
        const auto plan_strips = [&] {
            return field != nullptr
                       ? field->plan_strips(request, recipe, plane, choices, options.threads)
                       : StripPlan(recipe, plane, choices);
        };
        StripPlan blur = plan_strips();
        Vector<Range> strips = cut_for_stream(blur, options.threads);
        planes.push_back({std::move(blur), converter, subsampling, std::move(strips)});
        if (request.on_gpu)
            planes.back().device_taps = std::get<Separable>(taps_for(recipe, plane));
        if (for_tiles == nullptr || recipe.method_for_tiles == nullptr) return;
        recipe.method = recipe.method_for_tiles;
        for_tiles->emplace(PlanePlan{plan_strips(), converter, subsampling, {}});
    };
    const bool separately = blurs_planes_separately(kernel, layout, options);
    planes.reserve(separately ? 2 : 1);
    add_plane(separately ? 1 : layout.channels, {1, 1});
    if (separately) add_plane(2, chroma_cell(layout.format.yuv->subsampling));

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

Reach ImagePlan::reach(int spare_samples) const {
    Reach most;
    for (const PlanePlan& plane : planes) most = hull(most, reach_of(plane, spare_samples));
    return most;
}

double ImagePlan::error() const {
    double most = 0;
    for (const PlanePlan& plane : planes) most = std::max(most, plane.blur.error);
    return most;
}

}  // namespace phasorblur::detail
