#include "cli/focus_video.hpp"

#include <algorithm>

#include "cli/video_maps.hpp"

namespace phasorblur::cli {

void focus_video(const VideoSettings& video, const MapPaths& paths, const Kernel& kernel,
                 const FocusSettings& settings) {
    VideoJob job(video, settings.blur);
    const Point size{job.layout().width, job.layout().height};
    (void)settings.blur.given.focus_at(size);  // A pixel outside it is no fault of the map's.
    const auto own = [&](const std::string& map) {
        return maps_for_clip(video.input, map, video.into_folder);
    };
    const FocusSettings matte_settings = settings.for_matte();
    std::optional<VideoMaps> mattes;
    std::optional<SurveyedMatte> matte;
    if (!paths.matte.empty()) {
        mattes.emplace(own(paths.matte), matte_settings, job.clip(), nullptr);
        matte.emplace(mattes->map(),
                      [&](MapSurvey& survey) { survey.add_matte(mattes->current()); });
    }
    VideoMaps maps(own(paths.map), settings, job.clip(), matte ? &*matte : nullptr);
    const bool drifts = maps.drifts() || (mattes && mattes->drifts());
    const FocusPull& pull = video.pull;
    const double radius = settings.blur.options.radius_in(size);

    // A lens blurs most at one end of a pull. A range that drifts gets room to double.
    const auto largest_radius = [&](Options options) {
        if (radius > 0 || pull.radius) return std::max(radius, pull.radius.value_or(0));
        double largest = 0;
        options.max_radius = 1;  // Few layers are fast to plan.
        options.max_bytes = SIZE_MAX;
        for (const double focus : {maps.map().focus, pull.focus.value_or(maps.map().focus)}) {
            FocusMap map = maps.map();
            map.focus = focus;
            largest =
                std::max(largest, FocusPlan(kernel, job.layout(), map, options).largest_radius());
        }
        const bool may_grow =
            maps.drifts() && (maps.map().lens || maps.map().kind == MapKind::radius);
        return may_grow ? std::max(2 * largest, 32.0) : largest;
    };
    bool refocuses = false;
    FocusStream stream(
        job.plan(maps.bytes() + (mattes ? mattes->bytes() : 0), [&](Options options) {
            return blaming(maps.file(), [&] {
                if (options.max_radius == 0 && (pull.radius || pull.focus || drifts))
                    options.max_radius = largest_radius(options);
                refocuses = options.max_radius > 0;
                return FocusPlan(kernel, job.layout(), maps.map(), options);
            });
        }));

    job.run([&](std::int64_t number, View frame) {
        const ConstView values = maps.next();
        FocusMap map = maps.map();
        map.focus = pull.at(number, map.focus, pull.focus);
        const ConstView subject = mattes ? mattes->next() : ConstView{};
        if (map.matte) map.matte->scale = mattes->map().scale;
        if (refocuses) stream.refocus(map, pull.at(number, radius, pull.radius));
        stream.run(frame, values, subject, frame);
    });
}

}  // namespace phasorblur::cli
