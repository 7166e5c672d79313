// The harness for every stage. Pipelines have no assertions and sanitizers cannot see inside them,
// so here the processor checks their bounds.
#pragma once

#include <cstddef>
#include <functional>

#include "base/arena.hpp"

namespace phasorblur::test {

/// Runs `test` twice. Each part that it takes from the arena is full of NaN, and has a page that
/// faults just before it the first time and just after it the second. Its other side has guard
/// bytes, which must stay as they were.
void run_fenced(const std::function<void(detail::Arena& arena)>& test);

/// Within run_fenced(): memory fenced likewise, at no particular alignment.
std::byte* fenced_bytes(std::size_t bytes);

/// While one lives, operator new gives fenced memory too.
struct FenceHeap {
    FenceHeap();
    FenceHeap(const FenceHeap&) = delete;
    FenceHeap& operator=(const FenceHeap&) = delete;
    ~FenceHeap();
};

/// Within run_fenced(): a copy whose tables are fenced.
template <typename T>
T fenced_copy(const T& tables) {
    const FenceHeap heap;
    return tables;
}

/// All that `call` asks of operator new, on any thread, freed or not.
std::size_t bytes_allocated_by(const std::function<void()>& call);

}  // namespace phasorblur::test
