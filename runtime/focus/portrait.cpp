#include "focus/portrait.hpp"

#include <algorithm>

#include "focus/share_out.hpp"

namespace phasorblur::detail {

Portrait::Part::Part(Arena& arena, const PortraitPlan& plan, const LayerPlan& blur,
                     Range own_columns)
    : columns(own_columns),
      light(arena, blur.light, columns),
      coverage(arena, blur.coverage, columns),
      covered(arena, scene_band_rows, in_granules(columns), 1),
      hidden(arena, CellAxis::neighbours, in_granules(columns), plan.layout.channels + 1),
      parts(arena, 1, in_granules(columns), part_plane::light + plan.layout.channels + 1) {
    if (plan.converter.carries()) chroma_sums = ChromaCarry::sums_in(arena, columns.size());
}

Portrait::Portrait(Arena& arena, const PortraitPlan& plan, const PortraitFrame& frame,
                   const Optics& optics)
    : plan_(&plan),
      frame_(&frame),
      inputs_(arena, plan, optics, scene_band_rows,
              {frame.rows_below - frame.blur.light.least_delay_rows()}),
      subject_(arena, plan, frame, inputs_),
      hidden_(arena, plan, frame) {
    const Range width{0, plan.layout.width};
    const int count = frame.panels * frame.blur.parts_across({0, width.end / frame.panels});
    parts_ = arena.make_each(count, [&](int i) {
        return Part(arena, plan, frame.blur, part_of(width, i, count, granule));
    });
}

void Portrait::start() {
    inputs_.start();
    hidden_.start();
    for (const Part& part : parts_) {
        part.covered.clear_all();
        part.parts.clear_all();
        const int share = part_plane::light + plan_->layout.channels;
        std::fill_n(part.parts.at(part.columns.begin, part.parts.spare(), share),
                    in_granules(part.columns).size(), 1.0F);
    }
}

Index Portrait::band_end() const {
    return std::min<Index>(split_ + scene_band_rows, plan_->layout.height);
}

int Portrait::rows_wanted(Input input) const {
    return rows_ready() > 0 ? 0 : inputs_.rows_wanted(input, band_end());
}

int Portrait::rows_ready() const {
    const Index end = split_ == plan_->layout.height ? split_ : split_ - frame_->rows_below;
    return static_cast<int>(std::max<Index>(end - pulled_, 0));
}

void Portrait::push(Input input, ConstView rows, int count, Workers& workers) {
    inputs_.push(input, rows, count, workers);
    advance(workers);
}

void Portrait::pull(View rows, int count, Workers& workers) {
    rows = starting_at(pulled_, rows);
    const Range all{pulled_, pulled_ + count};
    share_out(workers, parts_.count, true, [&](int i, int /*worker*/) {
        Part& part = parts_[i];
        for (int y = 0; y < count; y += scene_band_rows) {
            const Range band = Range{all.begin + y, all.begin + y + scene_band_rows}.within(all);
            render(part, band,
                   rows.crop({static_cast<int>(part.columns.begin), y, part.columns.size(),
                              rows.height - y}));
        }
    });
    pulled_ = all.end;
    advance(workers);
}

/// Splits bands for as long as the inputs suffice and no result is waiting.
void Portrait::advance(Workers& workers) {
    while (split_ < plan_->layout.height && rows_ready() == 0 && inputs_.suffice_for(band_end())) {
        const Range band{split_, band_end()};
        inputs_.place_for(band.end, workers);
        share_out(workers, parts_.count, true,
                  [&](int i, int /*worker*/) { split(parts_[i], band); });
        hidden_.close(band.end, subject_.tiles());
        split_ = band.end;
        if (pulled_ > 0) continue;
        // The first rows of light will be gone by the time that the first result is asked for.
        share_out(workers, parts_.count, true, [&](int i, int /*worker*/) {
            parts_[i].light.prime(band.end, light_behind());
            parts_[i].coverage.prime(band.end, share_behind());
        });
    }
}

void Portrait::split(const Part& part, Range band) const {
    const Ring& light = inputs_.light();
    const int channels = plan_->layout.channels;
    subject_.classify(part.columns, band);
    subject_.tiles().each_run(part.columns, band.begin, [&](LayerSet kind, Range run) {
        const int width = in_granules(run).size();
        for (Index y = band.begin; kind != tile::background && y < band.end; ++y) {
            const FloatRow whole = light.row(run.begin, light.slot(y));
            if (kind == tile::subject) {
                subject_.store(kind, run, y, whole);
                continue;
            }
            const FocusPipelines& pipelines = plan_->pipelines->focus;
            const FloatRow parts = part.parts.row(run.begin, part.parts.slot(0));
            const FloatRow subject = parts.from(0, part_plane::light);
            const FloatRow sums = hidden_.sums(run.begin, y);
            inputs_.unmix(run, y, parts);
            pipelines.note_hidden(
                whole.buffer(width, channels), parts.buffer(width, part_plane::light + channels),
                plan_->converter.conversion().colours, plan_->converter.white(),
                sums.buffer(width, channels + 1), sums.buffer(width, channels + 1));
            pipelines.cut_out(whole.buffer(width, channels),
                              parts.buffer(width, part_plane::light + channels), frame_->unmixed,
                              subject.buffer(width, channels + 1));
            subject_.store(kind, run, y, subject);
        }
    });
}

void Portrait::render(Part& part, Range rows, View result) const {
    const LayerSet in_reach = subject_.tiles().behind(frame_->blur.light, part.columns, rows);
    const Index left = part.columns.begin;
    const auto covered = [&](int i) { return part.covered.row(left, part.covered.slot(i)); };
    const auto finish = [&](int i, FloatRow row) {
        const Index y = rows.begin + i;
        if (in_reach != tile::background) put_subject_over(part, y, covered(i), row);
        plan_->converter.encode(row, result.rows_from(i),
                                {{static_cast<int>(left), static_cast<int>(y)},
                                 {part.chroma_sums, y + 1 == plan_->layout.height}});
    };
    if (in_reach == tile::both) {
        part.coverage.give(rows, share_behind(), [&](int i, FloatRow row) {
            std::copy_n(row.first, part.columns.size(), covered(i).first);
        });
    }
    if (in_reach != tile::subject) return part.light.give(rows, light_behind(), finish);
    for (int i = 0; i < rows.size(); ++i) finish(i, part.parts.row(left, part.parts.slot(0)));
}

void Portrait::put_subject_over(Part& part, Index y, FloatRow coverage, FloatRow row) const {
    const int channels = plan_->layout.channels;
    const HiddenCells::Rows around = hidden_.rows_for(y);
    std::array<Slot, CellAxis::neighbours> slots{};
    for (int i = 0; i < CellAxis::neighbours; ++i) {
        const Index cell = around.cells[i];
        slots[i] = part.hidden.slot(cell);
        if (cell < part.next_hidden) continue;
        hidden_.spread(cell, part.columns, part.hidden.row(part.columns.begin, slots[i]));
        part.next_hidden = cell + 1;
    }
    subject_.tiles().each_run(part.columns, y, [&](LayerSet kind, Range run) {
        const Index offset = run.begin - part.columns.begin;
        if (kind == tile::subject) return subject_.load(kind, run, y, row.from(offset));
        const Slot slot = kind == tile::both ? part.parts.slot(0) : part.parts.spare();
        const FloatRow subject = part.parts.row(run.begin, slot).from(0, part_plane::light);
        if (kind == tile::both) subject_.load(kind, run, y, subject);
        const int width = in_granules(run).size();
        plan_->pipelines->focus.put_over(
            subject.buffer(width, channels + 1), row.from(offset).buffer(width, channels),
            coverage.from(offset).buffer(width, 1), part.hidden.input(run.begin),
            Buffer(slots.data(), {CellAxis::neighbours}),
            Buffer(around.weights.data(), {CellAxis::neighbours}), frame_->fallback,
            row.from(offset).buffer(width, channels));
    });
}

}  // namespace phasorblur::detail
