#include "focus/backdrop.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "focus/rows.hpp"

namespace phasorblur::detail {
namespace {

/// The pixels, and the levels for the largest radius.
constexpr int most_levels = 14;
using Ranges = std::array<Range, most_levels>;

Range parents_of(Range cells) {
    return {floor_divide(cells.begin - 1, 2), floor_divide(cells.end, 2) + 1};
}
Range children_of(Range cells) {
    return {2 * cells.begin - 1, 2 * cells.end + 1};
}

Ranges ancestors_of(Range pixels, int top) {
    Ranges cells{pixels};
    for (int level = 1; level <= top; ++level) cells[level] = parents_of(cells[level - 1]);
    return cells;
}

/// What the top level's `cells` are summed from, in an image of this size.
Ranges descendants_of(Range cells, int top, Index size) {
    const Ranges live = ancestors_of({0, size}, top);
    Ranges all;
    for (int level = top; level >= 0; --level) {
        all[level] = cells.within(live[level]);
        cells = children_of(all[level]);
    }
    return all;
}

}  // namespace

Backdrop::Backdrop(Arena& arena, const ScenePlan& plan, const Scene& scene, Range columns)
    : plan_(&plan), scene_(&scene) {
    const int top = plan.backdrop_levels;
    const int channels = plan.layout.channels;
    const Ranges live_rows = ancestors_of({0, plan.layout.height}, top);
    const Ranges summed = descendants_of(ancestors_of(columns, top)[top], top, plan.layout.width);
    Ranges guessed = ancestors_of(columns, top);
    // Interpolation starts on an even column.
    for (Range& cells : guessed) cells.begin -= modulo(cells.begin, 2);

    levels_ = arena.make_each(top + 1, [&](int level) {
        // A row has at most three ancestors in a level, and the top three have fewer descendants
        // than this. Pixels are needed only until they have been summed.
        const Index guess_rows = 3;
        const Index sum_rows = level == 0 ? 4 : 5 << (top - level);
        Range sum_columns = hull(in_granules(summed[level]), in_granules(guessed[level]));
        if (level < top)
            sum_columns = hull(sum_columns, children_of(in_granules(summed[level + 1])));
        sum_columns.end += granule;
        const Range guess_columns = level == 0 ? Range{}
                                               : hull(in_granules(guessed[level]),
                                                      parents_of(in_granules(guessed[level - 1])));
        return Level{live_rows[level], summed[level], guessed[level],
                     Ring(arena, std::min(sum_rows, live_rows[level].end - live_rows[level].begin),
                          sum_columns, summed[level].begin, channels + 2),
                     Ring(arena, guess_rows, guess_columns, level == 0 ? 0 : guessed[level].begin,
                          channels)};
    });
}

void Backdrop::start() {
    for (Level& level : levels_) {
        level.sums.clear_all();
        level.guesses.clear_all();
        level.next_sum = level.next_guess = level.live_rows.begin;
    }
}

void Backdrop::make_row(Index row, const Ring& ring, Slot slot) {
    const int top = plan_->backdrop_levels;
    const Ranges guessed = ancestors_of({row, row + 1}, top);
    const Ranges summed = descendants_of(guessed[top], top, plan_->layout.height);
    for (int i = 0; i <= top; ++i)
        levels_[i].next_sum = std::max(levels_[i].next_sum, summed[i].begin);
    sum_to(top, summed[top].end);

    for (int i = top; i > 0; --i) {
        Index& y = levels_[i].next_guess;
        for (y = std::max(y, guessed[i].begin); y < guessed[i].end; ++y) guess(i, y);
    }
    redouble(1, row, row_of(ring, {0, levels_[0].guessed_columns.size()}, slot));
}

void Backdrop::sum_to(int level, Index end) {
    Level& own = levels_[level];
    for (Index& y = own.next_sum; y < std::min(end, own.live_rows.end); ++y) {
        if (level == 0) {
            sum_pixels(y);
            continue;
        }
        const Level& below = levels_[level - 1];
        const Range children = children_of({y, y + 1});
        sum_to(level - 1, children.end);
        std::array<Slot, 4> slots{};
        below.sums.list_slots(children, below.live_rows, slots.data());
        plan_->pipelines->focus.halve(below.sums.input(children_of(own.summed_columns).begin),
                                      Buffer(slots.data(), {children.size()}),
                                      row_of(own.sums, own.summed_columns, own.sums.slot(y)));
    }
}

void Backdrop::sum_pixels(Index y) const {
    const Range columns = levels_[0].summed_columns;
    const Ring& sums = levels_[0].sums;
    const Ring& light = scene_->inputs.light();
    plan_->pipelines->focus.favour_hidden(
        row_of(light, columns, light.slot(y)), scene_->parts(columns, y), plan_->spacing->buffer(),
        plan_->converter.conversion().colours, plan_->converter.white(),
        row_of(sums, columns, sums.slot(y)));
    // What lies beyond the image has no weight.
    for (int channel = 0; channel < sums.channels(); ++channel)
        std::fill_n(sums.at(columns.end, sums.slot(y), channel), granule, 0.0F);
}

void Backdrop::guess(int level, Index y) const {
    const Level& own = levels_[level];
    const auto row = [&](const Ring& ring) {
        return row_of(ring, own.guessed_columns, ring.slot(y));
    };
    // A cell is left for the coarser one as the radius goes from its size to twice that.
    double size = (1 << level) / plan_->stretch;
    if (level < plan_->backdrop_levels) {
        redouble(level + 1, y, row(own.guesses));
    } else {
        size = 2 * max_radius;
    }
    plan_->pipelines->focus.settle(row(own.guesses), row(own.sums),
                                   static_cast<float>(depth_of(size)),
                                   static_cast<float>(depth_of(2 * size)), row(own.guesses));
}

/// Row `y` of the level below `level`.
void Backdrop::redouble(int level, Index y, Buffer&& output) const {
    const Ring& guesses = levels_[level].guesses;
    const Range columns = parents_of(levels_[level - 1].guessed_columns);
    const Index nearer = floor_divide(y, 2);
    const Index farther = nearer + (modulo(y, 2) == 0 ? -1 : 1);
    plan_->pipelines->focus.redouble(row_of(guesses, columns, guesses.slot(nearer)),
                                     row_of(guesses, columns, guesses.slot(farther)), output);
}

}  // namespace phasorblur::detail
