#include "engine/pass_stage.hpp"

#include <algorithm>
#include <cstdlib>

namespace phasorblur::detail {

namespace {

/// The passes prefetch four bytes a column in each channel, so interleaved pixels are shared out in
/// such pieces, and narrow ones need only the first channels.
Buffer to_prefetch(ConstView rows, int channels, const void* cached) {
    if (rows.height <= 0) return {cached, {}, {}, {}};
    const auto along = [](Index stride, Index extent = 0) {
        return halide_dimension_t{0, static_cast<std::int32_t>(extent),
                                  static_cast<std::int32_t>(stride)};
    };
    constexpr Index piece = sizeof(float);
    const Index pixel = std::abs(rows.pixel_stride);
    const bool interleaved = std::abs(rows.channel_stride) < pixel;
    return {rows.data, along(rows.pixel_stride), along(rows.row_stride),
            interleaved ? along(piece * granule, ceil_divide(pixel, piece))
                        : along(rows.channel_stride, channels)};
}

}  // namespace

PassStage::PassStage(Arena& arena, const PassTables& tables, const Pipelines& pipelines,
                     Range columns, Range readable, Index height, int band_rows, int channels)
    : tables_(&tables),
      pipelines_(&pipelines),
      band_rows_(band_rows),
      columns_(in_granules(columns)),
      sums_(arena, std::min<Index>(2 * tables.half_height + band_rows, height),
            hull(columns_, readable), columns_.begin, channels),
      reached_(arena.take<Slot>(2 * tables.half_height + band_rows)),
      targets_(arena.take<Slot>(tables.most_distances() * 2 * band_rows)) {}

void PassStage::start(Range rows) {
    sums_.clear_all();
    rows_ = rows;
    next_input_ = rows.begin - tables_->half_height;
}

bool PassStage::has_room() const {
    const Index reach = std::min(next_input_ + band_rows_ + tables_->half_height, rows_.end);
    return reach - rows_.begin <= sums_.capacity();
}

Buffer PassStage::targets_of(const Vector<int>& distances, int count) const {
    Slot* target = targets_;
    for (int row = 0; row < count; ++row) {
        const Slot* centre = reached_ + tables_->half_height + row;
        for (const int distance : distances) {
            *target++ = centre[-distance];
            *target++ = centre[distance];
        }
    }
    return {targets_, {2, static_cast<int>(distances.size()), count}};
}

void PassStage::add(const Ring& input, const Slot* slots, int count, const Upcoming& upcoming) {
    const Range rows{next_input_, next_input_ + count};
    sums_.list_slots(rows.widened(tables_->half_height), rows_, reached_);
    const int columns = tables_->half_width + 1;
    const auto next = [&](ConstView view) { return to_prefetch(view, sums_.channels(), targets_); };
    for (const PassTables::Sweep& sweep : tables_->sweeps) {
        const int mixed = static_cast<int>(sweep.distances.size()) - sweep.terms;
        const Upcoming fetched = &sweep == &tables_->sweeps.back() ? upcoming : Upcoming{};
        pipelines_->phasor_passes[sweep.terms - 1](
            input.input(columns_.begin), Buffer(slots, {count}),
            Buffer(sweep.across.data(), {sweep.terms, columns}),
            Buffer(sweep.down.data(), {sweep.terms, mixed}), targets_of(sweep.distances, count),
            next(fetched.input), next(fetched.output), sums_.output(columns_));
    }
    if (const auto& boxes = tables_->boxes) {
        pipelines_->box_passes(
            input.input(columns_.begin), Buffer(slots, {count}),
            Buffer(boxes->runs.data(), {2, static_cast<int>(boxes->runs.size()) / 2}),
            Buffer(boxes->weights.data(), {static_cast<int>(boxes->distances.size()), columns}),
            targets_of(boxes->distances, count), next(upcoming.input), next(upcoming.output),
            sums_.output(columns_));
    }
    next_input_ = rows.end;
}

Range PassStage::finished() const {
    return Range{rows_.begin, next_input_ - tables_->half_height}.within(rows_);
}

void PassStage::release_row() {
    sums_.clear(sums_.slot(rows_.begin++));
}

}  // namespace phasorblur::detail
