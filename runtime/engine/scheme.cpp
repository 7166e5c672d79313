#include "engine/scheme.hpp"

#include <algorithm>

#include "curve.hpp"

namespace phasorblur::detail {
namespace {

/// A blur commutes with the matrix, so with no curve and no highlights the matrix can be left out.
bool planes_go_apart(const Layout& layout, const Options& options) {
    const Format& from = layout.format;
    const Format& to = layout.output_format ? *layout.output_format : from;
    const auto as_stored = [](const Format& format) {
        return format.yuv && Curve::of(format)->kind == Curve::Kind::linear;
    };
    return as_stored(from) && as_stored(to) && options.highlights == 0 &&
           from.yuv->matrix == to.yuv->matrix && from.yuv->full_range == to.yuv->full_range &&
           largest_code(from) == largest_code(to);
}

/// Of luma, with one channel, or of chroma, with two.
Layout planes_of(Layout frame, int channels) {
    frame.channels = channels;
    if (channels == 2) {
        frame.width -= frame.width / 2;
        frame.height -= frame.height / 2;
    }
    return frame;
}

Blueprint blueprint_for(const Kernel& kernel, const Layout& layout, const Options& options,
                        double radius) {
    const Choices choices = choices_for(options, radius);
    return {choose_recipe(kernel, options, radius, choices.prices), layout, options, choices};
}

/// A row is never ready before this many rows below it have been taken.
int least_delay(const Blueprint& blueprint) {
    const double ratio = blueprint.rates ? blueprint.rates->down.ratio().value() : 1;
    return static_cast<int>(blueprint.passes.half_height * ratio);
}

}  // namespace

Scheme::Scheme(const Kernel& kernel, const Layout& layout, const Options& options, double radius)
    : main(blueprint_for(kernel, planes_go_apart(layout, options) ? planes_of(layout, 1) : layout,
                         options, radius)) {
    if (!planes_go_apart(layout, options)) return;
    chroma = blueprint_for(kernel, planes_of(layout, 2), options, radius / 2);
    // Rows come and go together, so whichever is ahead must queue its input until the other is
    // ready too.
    main.queued_rows = std::max(0, 2 * chroma->delay_rows() + 2 - least_delay(main));
    chroma->queued_rows = std::max(0, main.delay_rows() / 2 + 2 - least_delay(*chroma));
}

Point Scheme::halo() const {
    if (!chroma) return main.halo;
    return {std::max(main.halo.x, 2 * chroma->halo.x + 1),
            std::max(main.halo.y, 2 * chroma->halo.y + 1)};
}

int Scheme::delay_rows() const {
    return std::max(main.delay_rows(), chroma ? 2 * chroma->delay_rows() + 1 : 0);
}

double Scheme::error() const {
    return std::max(main.error, chroma ? chroma->error : 0);
}

}  // namespace phasorblur::detail
