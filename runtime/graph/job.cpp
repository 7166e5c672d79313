#include "graph/job.hpp"

#include <algorithm>

namespace phasorblur::detail {

void Job::blur(const Layer& layer, const SlottedRows& input, Range run, const Region& to,
               bool adds) const {
    if (layer.field_taps) {
        const Point corner{static_cast<int>(run.begin), static_cast<int>(rows.begin)};
        return (*layer.field_taps)->convolve(input, layer.reach, to, corner, adds);
    }
    layer.taps.empty() ? to.copy(input) : layer.taps.convolve(pyramid, input, to, adds);
}

InputWindow::InputWindow(const Job& job, int input) : job_(job), link_(job.stage().inputs[input]) {
    if (link_.from == no_stage) return;
    ring_ = &job.rings[link_.from];
    rows_ = sources_of(job.rows, job.stage().level, ring_->level()).widened(link_.reach.y);
    ring_->list_slots(rows_, slots_.data());
}

SpanFlags InputWindow::flags(Point reach) const {
    SpanFlags result{};
    if (ring_ == nullptr) return result;
    if (const Stage& input = job_.graph[link_.from]; !input.sparse && !input.flagged) {
        result.fill(any_flag);
        return result;
    }
    const int level = job_.stage().level;
    const Border border = ring_->across().border;
    const int beside = std::min(reach.x, link_.reach.x) +
                       (border == Border::mirror ? mirror_slack_at_end(ring_->level()) : 0);
    const auto read_by = [&](Range columns) {
        return sources_of(columns, level, ring_->level()).widened(beside);
    };
    const auto tiles_of = [&](Range columns) {
        const Index last = ring_->width() - 1;
        return Range{std::clamp<Index>(columns.begin, 0, last) / tile_columns,
                     std::clamp<Index>(columns.end - 1, 0, last) / tile_columns + 1};
    };
    const int unread = std::max(link_.reach.y - reach.y, 0);
    const auto each_row = [&](const auto& visit) {
        for (int i = unread; i < rows_.size() - unread; ++i) visit(ring_->flags_at(slots_[i]));
    };

    // Combine the flags down the rows first, and then across the tiles.
    const Range tiles = tiles_of(read_by(job_.columns));
    std::array<TileFlags, 3 * std::tuple_size_v<SpanFlags>> by_tile{};
    each_row([&](const TileFlags* row) {
        for (int i = 0; i < tiles.size(); ++i) by_tile[i] |= row[tiles.begin + i];
    });
    const auto differs = [&](TileFlags flags) { return flags != by_tile[0]; };
    if (border != Border::wrap && std::none_of(&by_tile[0], &by_tile[tiles.size()], differs)) {
        result.fill(by_tile[0]);
        return result;
    }
    for (int i = 0; i < job_.columns.size() / tile_columns; ++i) {
        const Range read = read_by(job_.tile(i));
        const Range tiles_read = tiles_of(read);
        for (Index tile = tiles_read.begin; tile < tiles_read.end; ++tile)
            result[i] |= by_tile[tile - tiles.begin];
        if (border != Border::wrap || (read.begin >= 0 && read.end <= ring_->width())) continue;
        const Range all = tiles_of({0, ring_->width()});
        each_row([&](const TileFlags* row) {
            for (Index tile = 0; tile < all.end; ++tile) result[i] |= row[tile];
        });
    }
    return result;
}

SlottedRows InputWindow::samples(Index column, Range rows) const {
    return ring_->rows_at(&slots_[rows.begin - rows_.begin], rows.size())
        .from({static_cast<int>(column), 0});
}

SlottedRows InputWindow::rows(Range run, Point reach) const {
    return samples(sources_of(run, job_.stage().level, ring_->level()).begin - reach.x,
                   rows_.widened(reach.y - link_.reach.y));
}

void InputWindow::upsample(Range run, int first_plane, const Region& to, Scratch scratch) const {
    const Range planes{first_plane, first_plane + to.planes};
    if (ring_->level() == job_.stage().level) return to.copy(rows(run).only(planes));
    upsample(job_.stage().level, run, job_.rows, planes, to, scratch);
}

/// Upsamples to `level`, recursing through any levels in between. The first column must be even.
void InputWindow::upsample(int level, Range columns, Range rows, Range planes, const Region& to,
                           Scratch scratch) const {
    const Range parent_columns = parents_of(columns, level);
    const Range parent_rows = parents_of(rows, level);
    const auto double_rate = [&](const SlottedRows& parents) {
        const int phase = rows.begin % 2 == 0 ? 1 : 0;
        job_.pyramid.upsample(parents.planes(), parents.slots(), phase, to.buffer());
    };
    if (level + 1 == ring_->level())
        return double_rate(samples(parent_columns.begin, parent_rows).only(planes));

    const auto odd = static_cast<int>(parent_columns.begin % 2);
    const Index left = parent_columns.begin - odd;
    const ScratchRegion between =
        scratch.take({in_tiles(parent_columns.size() + odd), parent_rows.size()}, to.planes);
    upsample(level + 1, {left, left + between.size.x}, parent_rows, planes, between, scratch);
    double_rate(between.rows().from({odd, 0}));
}

}  // namespace phasorblur::detail
