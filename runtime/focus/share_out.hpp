#pragma once

#include <atomic>

#include "base/flush_denormals.hpp"
#include "base/workers.hpp"

namespace phasorblur::detail {

/// Calls work(item, worker) for each item. Items differ in cost, so the first free worker takes the
/// next.
template <typename Work>
void share_out(Workers& workers, int items, bool threaded, const Work& work) {
    std::atomic<int> next{0};
    const auto share = [&](int worker) {
        const FlushDenormals flush;
        for (int item = next++; item < items; item = next++) work(item, worker);
    };
    (threaded && workers.count() > 1) ? workers.run(share) : share(0);
}

}  // namespace phasorblur::detail
