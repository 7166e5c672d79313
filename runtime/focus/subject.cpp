#include "focus/subject.hpp"

#include <algorithm>
#include <cstring>

namespace phasorblur::detail {
namespace {

/// Half floats keep 10-bit codes exact, and halve the largest ring that a portrait has.
Sample sample_for(const MapPlan& plan) {
    const bool coarse = !plan.converter.conversion().wide_range &&
                        largest_code(output_format_of(plan.layout)) < 1024;
    return coarse ? Sample::f16 : Sample::f32;
}

}  // namespace

Subject::Subject(Arena& arena, const PortraitPlan& plan, const PortraitFrame& frame,
                 const Inputs& inputs)
    : plan_(&plan),
      inputs_(&inputs),
      tiles_(arena, plan.layout.width,
             frame.blur.light.halo.y + frame.rows_below + scene_band_rows),
      sample_(sample_for(plan)),
      samples_(*plan.pipelines, {sample_}, 1, 1),
      rows_(std::min(frame.rows_below + scene_band_rows, plan.layout.height)),
      pitch_(round_up(plan.layout.width, granule) * bytes_of(sample_)),
      planes_(
          arena.take<std::byte>(std::uint64_t{1} * rows_ * (plan.layout.channels + 1) * pitch_)) {}

void Subject::classify(Range columns, Range band) const {
    const Ring& places = inputs_->places();
    const int rim = plan_->outlines.rim;
    const Range rows = band.widened(rim).within({0, plan_->layout.height});
    std::array<Slot, std::size_t{2} * scene_band_rows> slots{};
    places.list_slots(rows, rows, slots.data());
    const std::size_t bytes = (granule + 2 * rim - 1) * sizeof(float);
    for (Index x = columns.begin; x < columns.end; x += granule) {
        const float place = *places.at(x, slots[0]);
        const auto is_even = [&](Slot slot) {
            const float* row = places.at(x - rim, slot);
            return *row == place && std::memcmp(row, row + 1, bytes) == 0;
        };
        const bool plain = (place == 0 || place == 1) &&
                           std::all_of(slots.begin(), slots.begin() + rows.size(), is_even);
        *tiles_.at(x, band.begin) = !plain       ? tile::both
                                    : place == 0 ? tile::subject
                                                 : tile::background;
    }
}

View Subject::stored(Range run, Index y, int plane) const {
    std::byte* row = planes_ + (modulo(y, rows_) * (plan_->layout.channels + 1) + plane) * pitch_;
    return View::planar(row + run.begin * bytes_of(sample_), run.size(), 1, sample_);
}

void Subject::store(LayerSet kind, Range run, Index y, FloatRow row) const {
    for (int plane = 0; plane < plan_->layout.channels + (kind == tile::both ? 1 : 0); ++plane)
        samples_.write(row.from(0, plane), stored(in_granules(run), y, plane));
}

void Subject::load(LayerSet kind, Range run, Index y, FloatRow row) const {
    for (int plane = 0; plane < plan_->layout.channels + (kind == tile::both ? 1 : 0); ++plane)
        samples_.read(stored(in_granules(run), y, plane), row.from(0, plane));
}

void Subject::light_behind(Range columns, Index y, FloatRow row) const {
    const Ring& light = inputs_->light();
    const int channels = plan_->layout.channels;
    tiles_.each_run(columns, y, [&](LayerSet kind, Range run) {
        const FloatRow whole = light.row(run.begin, light.slot(y));
        const FloatRow rest = row.from(run.begin - columns.begin);
        for (int plane = 0; plane < channels; ++plane) {
            float* to = rest.from(0, plane).first;
            if (kind == tile::subject) std::fill_n(to, run.size(), 0.0F);
            if (kind == tile::background) std::copy_n(whole.from(0, plane).first, run.size(), to);
            if (kind == tile::both) samples_.read(stored(run, y, plane), {to, 0});
        }
        if (kind != tile::both) return;
        const int width = in_granules(run).size();
        plan_->pipelines->focus.subtract(whole.buffer(width, channels),
                                         rest.buffer(width, channels),
                                         rest.buffer(width, channels));
    });
}

void Subject::share_behind(Range columns, Index y, FloatRow row) const {
    tiles_.each_run(columns, y, [&](LayerSet kind, Range run) {
        const FloatRow rest = row.from(run.begin - columns.begin);
        if (kind == tile::both) {
            samples_.read(stored(run, y, plan_->layout.channels), rest);
        } else {
            std::fill_n(rest.first, run.size(), kind == tile::background ? 1.0F : 0.0F);
        }
    });
}

}  // namespace phasorblur::detail
