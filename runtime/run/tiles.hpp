// Blurring a rectangle whose input is all in memory.
#pragma once

#include "run/image_plan.hpp"

namespace phasorblur::detail {

/// A rectangle of the result, cut up for threads. Each takes tiles from top to bottom at its own
/// pace, so the output must not overlap the input.
class Tiles {
public:
    /// It takes fewer threads and narrower strips, if it must, to keep within `most_bytes`.
    Tiles(const PlanePlan& plan, Rect area, int threads, std::size_t most_bytes = SIZE_MAX);

    /// Enough memory for the whole plane, and for any area of it. With `tightly`, a narrow plane
    /// gets a smaller bound, which takes longer to compute.
    static std::size_t bytes_for_any(const PlanePlan& plan, int threads, bool tightly);

    /// `input` starts at `origin` and covers the area's source. `output` is the area.
    [[nodiscard]] Report run(ConstView input, Point origin, View output) const;

private:
    /// All that it and run() allocate.
    [[nodiscard]] std::size_t bytes() const;
    void set_strips(Vector<Range> strips);

    const PlanePlan* plan_;
    Rect area_;
    Vector<Range> strips_;
    Vector<Range> runs_;
    std::size_t worker_bytes_ = 0;
    int workers_ = 1;
};

}  // namespace phasorblur::detail
