// How work is cut up for caches and threads.
#pragma once

#include "engine/blueprint.hpp"
#include "heap.hpp"

namespace phasorblur::detail {

/// Strips of `columns`: narrow enough for their rings to stay in L2, one or more for each thread if
/// there are columns enough, and wide enough that little is spent on their margins.
Vector<Range> cut_into_strips(const Blueprint& blueprint, Range columns);

/// Runs of `rows` for the threads that `strips` strips leave idle.
Vector<Range> cut_into_runs(const Blueprint& blueprint, Range rows, int strips);

/// The working memory of one strip.
std::size_t strip_bytes(const Blueprint& blueprint, Range columns);

}  // namespace phasorblur::detail
