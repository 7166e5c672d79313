// How work is cut up for caches and threads.
#pragma once

#include <vector>

#include "engine/blueprint.hpp"

namespace phasorblur::detail {

/// Strips of `columns`: narrow enough for their rings to stay in L2, one or more for each thread if
/// there are columns enough, and wide enough that little is spent on their margins.
std::vector<Range> cut_into_strips(const Blueprint& blueprint, Range columns);

/// Runs of `rows` for the threads that `strips` strips leave idle.
std::vector<Range> cut_into_runs(const Blueprint& blueprint, Range rows, int strips);

/// The working memory of one strip.
std::size_t strip_bytes(const Blueprint& blueprint, Range columns);
/// The working memory of all strips of the image at once.
std::size_t stream_bytes(const Blueprint& blueprint);

}  // namespace phasorblur::detail
