// The speed that a graph gives up to fit a memory limit.
#pragma once

#include <array>
#include <vector>

#include "contract/pyramid_pipelines.hpp"
#include "run/executor.hpp"

namespace phasorblur::detail {

/// How much work is done at once. Larger batches amortise calls and the waking of threads, but need
/// longer rings and wider scratch.
struct Batch {
    int band_rows;
    int span_columns;
};
inline constexpr Batch threaded_batch{16, most_span_columns};
inline constexpr std::array<Batch, 3> batches = {
    {{8, most_span_columns}, {4, 2 * tile_columns}, {1, tile_columns}}};

/// A live plan's stages run at a low rate, so their bands need more of the image's rows.
inline constexpr std::array<Batch, 3> live_batches = {
    {{32, most_span_columns}, {16, most_span_columns}, {4, 2 * tile_columns}}};

struct Pace {
    int threads;
    Batch batch;
};

/// From the fastest to the one with the least memory. Batches shrink first, and then the threads
/// are dropped.
inline std::vector<Pace> paces_for(const Options& options) {
    const int threads = with_threads_settled(options).threads;
    const auto& own_batches = options.live ? live_batches : batches;
    std::vector<Pace> paces;
    if (threads > 1 && !options.live) paces.push_back({threads, threaded_batch});
    if (threads > 1) paces.push_back({threads, own_batches[0]});
    for (const Batch batch : own_batches) paces.push_back({1, batch});
    return paces;
}

}  // namespace phasorblur::detail
