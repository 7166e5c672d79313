// How work is cut up for caches and threads.
#pragma once

#include "base/heap.hpp"
#include "engine/strip_plan.hpp"

namespace phasorblur::detail {

/// At most `count` chunks of whole units.
Vector<Range> cut_evenly(Range whole, Index count, int unit);

/// Strips of `columns`: narrow enough for their rings to stay in L2, one or more for each thread if
/// there are columns enough, and wide enough that little is spent on their margins.
Vector<Range> cut_into_strips(const StripPlan& plan, Range columns, int threads);

/// The same for a stream, which holds all its strips at once.
Vector<Range> cut_for_stream(const StripPlan& plan, int threads);

/// Runs of `rows`, for the threads that share a strip.
Vector<Range> cut_into_runs(const StripPlan& plan, Range rows, const Vector<Range>& strips,
                            int threads);

}  // namespace phasorblur::detail
