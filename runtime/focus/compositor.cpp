#include "focus/compositor.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

Range widest_part(const ScenePlan& plan) {
    return {0, ceil_divide(ceil_divide(plan.layout.width, granule), plan.compositors) * granule};
}

}  // namespace

Scratch::Scratch(Arena& arena, const ScenePlan& plan)
    : layer(arena, composite_rows, widest_part(plan), plan.layout.channels + 1),
      sums(arena, composite_rows, widest_part(plan), plan.layout.channels + 1),
      foreground(arena, composite_rows, widest_part(plan), 1),
      backdrop(arena, 1, widest_part(plan), plan.layout.channels) {}

void Scratch::start() const {
    for (const Ring* ring : {&layer, &sums, &foreground, &backdrop}) ring->clear_all();
}

Compositor::Compositor(Arena& arena, const ScenePlan& plan, const Scene& scene, Range columns)
    : plan_(&plan), scene_(&scene), columns_(columns), backdrop_(arena, plan, scene, columns) {
    if (plan.converter.carries()) chroma_sums_ = ChromaCarry::sums_in(arena, columns.size());
    layers_ = arena.make_each(static_cast<int>(plan.blurs.size()), [&](int layer) {
        const int count = plan.lean           ? 1
                          : plan.blurs[layer] ? plan.blurs[layer]->parts_across(columns)
                                              : std::max(1, columns.size() / (4 * granule));
        return arena.make_each(count, [&](int i) {
            return LayerBlur(arena, plan, scene, layer, part_of(columns, i, count, granule));
        });
    });
}

void Compositor::start() {
    for (const Span<LayerBlur>& layer : layers_) {
        for (LayerBlur& part : layer) part.start();
    }
    backdrop_.start();
}

void Compositor::render(Index first, View rows, const Scratch& scratch) {
    for (int y = 0; y < rows.height; y += composite_rows) {
        const int count = std::min(composite_rows, rows.height - y);
        const Range band{first + y, first + y + count};
        const View result =
            rows.crop({static_cast<int>(columns_.begin), y, columns_.size(), count});
        if (const LayerSet present = layers_near(band); (present & (present - 1)) == 0) {
            copy_layer(present, band, result, scratch);
        } else {
            add_layers(present, band, scratch);
            complete(band, result, scratch);
        }
    }
}

LayerSet Compositor::layers_near(Range rows) const {
    const ScenePlan& plan = *plan_;
    const Range reached{rows.begin - plan.rows_above, rows.end + plan.rows_below};
    return scene_->layers.in(plan.width.source_of(columns_.widened(plan.columns_beside)),
                             reached.within({0, plan.layout.height}));
}

/// A layer that is alone fills the aperture, so there is nothing to put together.
void Compositor::copy_layer(LayerSet only, Range rows, View result, const Scratch& scratch) {
    int layer = 0;
    while (!has(only, layer)) ++layer;
    for (LayerBlur& part : layers_[layer]) part.render(rows, scratch.layer, columns_.begin);
    for (int i = 0; i < rows.size(); ++i)
        encode(scratch.layer.row(0, scratch.layer.slot(i)), rows.begin + i, result.rows_from(i));
}

void Compositor::add_layers(LayerSet present, Range rows, const Scratch& scratch) {
    const int coverage = plan_->layout.channels;
    for (int i = 0; i < rows.size(); ++i) scratch.sums.clear(scratch.sums.slot(i));

    bool has_foreground = false;
    bool behind_foreground = false;
    for (int layer = 0; layer < layers_.count; ++layer) {
        if (!has(present, layer)) continue;
        const double radius = plan_->spacing->radii[layer];
        if (radius >= 0 && has_foreground && !behind_foreground) {
            for (int i = 0; i < rows.size(); ++i) {
                std::copy_n(scratch.sums.at(0, scratch.sums.slot(i), coverage), columns_.size(),
                            scratch.foreground.at(0, scratch.foreground.slot(i)));
            }
            behind_foreground = true;
        }
        for (LayerBlur& part : layers_[layer]) {
            if (!part.render(rows, scratch.layer, columns_.begin)) continue;
            has_foreground |= radius < 0;
            // The sharp layer does not move across the aperture, so it is on neither side.
            add_part(part.columns(), rows.size(), behind_foreground && radius > 0, scratch);
        }
    }
}

void Compositor::add_part(Range columns, int rows, bool dimmed, const Scratch& scratch) const {
    const Range at{columns.begin - columns_.begin, columns.end - columns_.begin};
    const Ring& foreground = scratch.foreground;
    for (int i = 0; i < rows; ++i) {
        Buffer sums = row_of(scratch.sums, at, scratch.sums.slot(i));
        plan_->pipelines->focus.add_layer(
            sums, row_of(scratch.layer, at, scratch.layer.slot(i)),
            row_of(foreground, at, dimmed ? foreground.slot(i) : foreground.spare()), sums);
    }
}

void Compositor::complete(Range rows, View result, const Scratch& scratch) {
    const FocusPipelines& pipelines = plan_->pipelines->focus;
    const int channels = plan_->layout.channels;
    const Range at{0, columns_.size()};
    const Ring& sums = scratch.sums;
    for (int i = 0; i < rows.size(); ++i) {
        const Slot slot = sums.slot(i);
        std::fill_n(sums.at(at.end, slot, channels), in_granules(at).end - at.end, 1.0F);
        float least = 0;
        pipelines.least(row_of(sums, at, slot, {channels, channels + 1}), Buffer(&least, {}));

        Slot behind = scratch.backdrop.spare();
        if (least < 1 - coverage_slack) {
            behind = scratch.backdrop.slot(0);
            backdrop_.make_row(rows.begin + i, scratch.backdrop, behind);
        }
        pipelines.complete(row_of(sums, at, slot), row_of(scratch.backdrop, at, behind),
                           row_of(sums, at, slot, {0, channels}));
        encode(sums.row(0, slot), rows.begin + i, result.rows_from(i));
    }
}

void Compositor::encode(FloatRow light, Index y, View pixels) const {
    plan_->converter.encode(light, pixels,
                            {{static_cast<int>(columns_.begin), static_cast<int>(y)},
                             {chroma_sums_, y + 1 == plan_->layout.height}});
}

}  // namespace phasorblur::detail
