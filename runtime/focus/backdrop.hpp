// The pyramid that guesses what outlines hide. generators/focus/backdrop.cpp has the idea.
#pragma once

#include "focus/scene.hpp"

namespace phasorblur::detail {

/// It works only on demand, and carries on from what it has, so rows with no gap cost nothing.
class Backdrop {
public:
    Backdrop(Arena& arena, const ScenePlan& plan, const Scene& scene, Range columns);

    void start();
    /// Writes a row, below any before, into `ring`, whose column 0 is the first of its own.
    void make_row(Index row, const Ring& ring, Slot slot);

private:
    /// Cell i of a level has the children 2i - 1 to 2i + 2 in the level below. Level 0 is pixels.
    struct Level {
        Range live_rows;        // the cells that any pixel of the image reaches
        Range summed_columns;   // on the way up
        Range guessed_columns;  // on the way down
        Ring sums;
        Ring guesses;
        Index next_sum = 0;
        Index next_guess = 0;
    };

    void sum_to(int level, Index end);
    void sum_pixels(Index y) const;
    void guess(int level, Index y) const;
    void redouble(int level, Index y, Buffer&& output) const;

    const ScenePlan* plan_;
    const Scene* scene_;
    Span<Level> levels_;
};

}  // namespace phasorblur::detail
