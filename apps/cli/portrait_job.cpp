#include "cli/portrait_job.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "cli/focus_job.hpp"
#include "cli/terminal.hpp"
#include "io/errors.hpp"

namespace phasorblur::cli {
namespace {

/// A fraction of the longer side. It is a little stronger than phones' own portraits.
constexpr double portrait_percent = 1;

bool lacks_radius(const Settings& given) {
    return !given.has("radius") && !given.has("radius-percent") && !given.has("focal-length");
}

/// The user sees the picture that viewers show, and its sharp original may have another size.
void move_focus_pixel(Settings& given, Point pixel, Point shown, Point size) {
    const auto moved = [](std::int64_t at, std::int64_t from, std::int64_t to) {
        return std::to_string((2 * at + 1) * to / (2 * from));
    };
    given.set("focus-at", moved(pixel.x, shown.x, size.x) + "," + moved(pixel.y, shown.y, size.y));
}

/// Takes from the file whatever the user has not said of the focus.
void choose_focus(ImageJob& job, bool has_subject, Settings& given) {
    const image::Portrait& portrait = job.portrait();
    const std::string& name = job.input().name();
    if (const std::optional<Point> pixel = given.focus_at(portrait.size())) {
        if (has_subject && !portrait.has_subject(pixel)) {
            warn(name + ": its matte keeps the subject sharp, though --focus-at is elsewhere; " +
                 "name the file as --disparity to leave the matte out");
        }
        move_focus_pixel(given, *pixel, portrait.size(), {job.layout().width, job.layout().height});
    } else if (!given.has("focus") && !has_subject) {
        given.set("focus", portrait.focus());
        if (portrait.names_focus()) return;
        warn(name +
             ": it does not say where its focus is, so what is near in the middle is sharp; " +
             "--focus-at names a pixel");
    }
}

void focus_portrait(const Target& target, const Kernel& kernel, const BlurSettings& blur,
                    bool is_alone) {
    FocusSettings settings{blur, {MapKind::disparity}};
    Settings& given = settings.blur.given;
    ImageJob job(target, settings.blur);
    const image::Portrait& portrait = job.portrait();
    io::InputFile& input = job.input();
    if (!portrait.has_maps()) {
        const std::string cause =
            "it holds no depth map or matte from a phone; name one map, with --disparity, --depth, "
            "--mask or --coc";
        if (is_alone) throw io::UsageError(input.name() + ": " + cause);
        input.fail(cause);
    }
    check_memory(input, portrait.decoding_bytes(), blur.max_bytes);
    if (lacks_radius(given)) {
        settings.blur.options.radius_percent = portrait_percent;
        given.set("radius-percent", portrait_percent);
    }

    // A phone that found nobody may still store a matte, which is black.
    const bool has_subject = portrait.has_subject();
    std::optional<image::MapFile> matte;
    if (portrait.contents().depth) {
        choose_focus(job, has_subject, given);
        if (has_subject) matte.emplace(input, MapKind::mask, portrait);
    } else {
        if (!has_subject) input.fail("it holds no depth map, and its matte shows nobody");
        settings.map.kind = MapKind::mask;
    }
    try {
        given.check(settings.map.kind, matte.has_value());
    } catch (const Error& error) {
        input.fail((portrait.contents().depth ? "it holds only a depth map, and "
                                              : "it holds only a matte, and ") +
                   std::string(error.what()));
    }
    image::MapFile values(input, settings.map.kind, portrait);
    focus_image(job, values, matte ? &*matte : nullptr, kernel, settings);
}

}  // namespace

void check_for_portraits(Settings given) {
    if (lacks_radius(given)) given.set("radius", 1);
    given.check(MapKind::disparity, true);
}

void focus_portraits(const std::vector<Target>& targets, const Kernel& kernel,
                     const BlurSettings& settings) {
    for_each_target(targets, [&](const Target& target) {
        focus_portrait(target, kernel, settings, targets.size() == 1);
    });
}

}  // namespace phasorblur::cli
