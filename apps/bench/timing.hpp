// Timing, and what the core can do at best.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace phasorblur::bench {

using Job = std::function<void()>;

/// Each job's least time in seconds. The jobs are interleaved, so that a slow spell hits them all.
std::vector<double> time_in_turn(const std::vector<Job>& jobs, int rounds);

/// Multiply-adds a second from registers, in all on this many threads, with vectors of `lanes`
/// floats.
double multiply_add_peak(int lanes, int threads);

std::string processor_name();

}  // namespace phasorblur::bench
