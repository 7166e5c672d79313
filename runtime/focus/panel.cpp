#include "focus/panel.hpp"

#include <algorithm>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

Range widest_panel(const FocusBlueprint& blueprint) {
    return {0,
            ceil_divide(ceil_divide(blueprint.layout.width, granule), blueprint.panels) * granule};
}

/// Narrow lanes skip more of the picture, but spend more on their margins.
Index lanes_across(Range columns, const std::optional<FocusBlueprint::Blurs>& blurs) {
    const int halo = blurs ? blurs->light.halo.x : 0;
    const int thrifty = std::max(4 * granule, halo * (blurs && blurs->light.rates ? 8 : 4));
    return std::max(1, columns.size() / thrifty);
}

}  // namespace

Easel::Easel(Arena& arena, const FocusBlueprint& blueprint)
    : share(arena, 1, {0, blueprint.layout.width + granule}, blueprint.layout.channels),
      layer(arena, course_rows, widest_panel(blueprint), blueprint.layout.channels + 1),
      sums(arena, course_rows, widest_panel(blueprint), blueprint.layout.channels + 1),
      veil(arena, course_rows, widest_panel(blueprint), 1),
      backdrop(arena, 1, widest_panel(blueprint), blueprint.layout.channels) {}

void Easel::start() const {
    for (const Ring* ring : {&share, &layer, &sums, &veil, &backdrop}) ring->clear_all();
}

Panel::Panel(Arena& arena, const FocusBlueprint& blueprint, const Scene& scene, Range columns)
    : blueprint_(&blueprint),
      scene_(&scene),
      columns_(columns),
      backdrop_(arena, blueprint, scene, columns) {
    if (blueprint.cells) enlarger_.emplace(arena, blueprint, scene, columns);
    for (std::size_t layer = 0; layer < blueprint.blurs.size(); ++layer) {
        const Index count = lanes_across(columns, blueprint.blurs[layer]);
        for (Index i = 0; i < count; ++i)
            lanes_.emplace_back(arena, blueprint, scene, static_cast<int>(layer),
                                part_of(columns, i, count));
    }
}

void Panel::start() {
    if (enlarger_) enlarger_->start();
    for (Lane& lane : lanes_) lane.start();
    backdrop_.start();
}

void Panel::survey(Range rows) {
    for (Index first = rows.begin; first < rows.end; first += scene_band_rows) {
        const Range band = Range{first, first + scene_band_rows}.within(rows);
        for (Index y = band.begin; enlarger_ && y < band.end; ++y) enlarger_->make_row(y);
        scene_->survey(columns_, band);
    }
}

void Panel::render(Index first, View rows, const Easel& easel) {
    for (int y = 0; y < rows.height; y += course_rows) {
        const int count = std::min(course_rows, rows.height - y);
        const Range course{first + y, first + y + count};
        const View result =
            rows.crop({static_cast<int>(columns_.begin), y, columns_.size(), count});
        if (const Layers present = layers_near(course); (present & (present - 1)) == 0) {
            copy_layer(present, course, result, easel);
        } else {
            add_layers(present, course, easel);
            complete(course, result, easel);
        }
    }
}

Layers Panel::layers_near(Range rows) const {
    const FocusBlueprint& plan = *blueprint_;
    const Range reached{rows.begin - plan.rows_above, rows.end + plan.rows_below};
    return scene_->layers_in(plan.width.source_of(columns_.widened(plan.columns_beside)),
                             reached.within({0, plan.layout.height}));
}

/// A layer that is alone fills the aperture, so there is nothing to put together.
void Panel::copy_layer(Layers only, Range rows, View result, const Easel& easel) {
    for (Lane& lane : lanes_) {
        if (has(only, lane.layer())) lane.render(rows, easel.share, easel.layer, columns_.begin);
    }
    for (int i = 0; i < rows.size(); ++i)
        blueprint_->pixels.encode(easel.layer, 0, easel.layer.slot(i), result.rows_from(i));
}

void Panel::add_layers(Layers present, Range rows, const Easel& easel) {
    const int coverage = blueprint_->layout.channels;
    for (int i = 0; i < rows.size(); ++i) easel.sums.clear(easel.sums.slot(i));

    bool has_foreground = false;
    bool veiled = false;
    for (Lane& lane : lanes_) {
        if (!has(present, lane.layer())) continue;
        const double radius = blueprint_->ladder.radii[lane.layer()];
        if (radius >= 0 && has_foreground && !veiled) {
            for (int i = 0; i < rows.size(); ++i) {
                std::copy_n(easel.sums.at(0, easel.sums.slot(i), coverage), columns_.size(),
                            easel.veil.at(0, easel.veil.slot(i)));
            }
            veiled = true;
        }
        if (!lane.render(rows, easel.share, easel.layer, columns_.begin)) continue;
        has_foreground |= radius < 0;

        const Range at{lane.columns().begin - columns_.begin, lane.columns().end - columns_.begin};
        for (int i = 0; i < rows.size(); ++i) {
            // The sharp layer does not move across the aperture, so it is on neither side.
            const Slot veil = veiled && radius > 0 ? easel.veil.slot(i) : easel.veil.spare();
            Buffer sums = row_of(easel.sums, at, easel.sums.slot(i));
            blueprint_->pipelines->focus.add_layer(sums,
                                                   row_of(easel.layer, at, easel.layer.slot(i)),
                                                   row_of(easel.veil, at, veil), sums);
        }
    }
}

void Panel::complete(Range rows, View result, const Easel& easel) {
    const FocusPipelines& pipelines = blueprint_->pipelines->focus;
    const int channels = blueprint_->layout.channels;
    const Range at{0, columns_.size()};
    const Ring& sums = easel.sums;
    for (int i = 0; i < rows.size(); ++i) {
        const Slot slot = sums.slot(i);
        std::fill_n(sums.at(at.end, slot, channels), in_granules(at).end - at.end, 1.0F);
        float least = 0;
        pipelines.least(row_of(sums, at, slot, {channels, channels + 1}), Buffer(&least, {}));

        Slot behind = easel.backdrop.spare();
        if (least < 1 - coverage_slack) {
            behind = easel.backdrop.slot(0);
            backdrop_.make_row(rows.begin + i, easel.backdrop, behind);
        }
        pipelines.complete(row_of(sums, at, slot), row_of(easel.backdrop, at, behind),
                           row_of(sums, at, slot, {0, channels}));
        blueprint_->pixels.encode(sums, 0, slot, result.rows_from(i));
    }
}

}  // namespace phasorblur::detail
