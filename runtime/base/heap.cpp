#include "base/heap.hpp"

#include <algorithm>
#include <utility>

namespace phasorblur::detail {
namespace {

thread_local Heap* current_heap = nullptr;

/// Rounds up so that any allocation can hold a Gap once it is freed.
std::size_t in_units(std::size_t bytes) {
    constexpr std::size_t unit = 16;
    return (std::max(bytes, unit) + unit - 1) / unit * unit;
}

std::byte* bytes_at(void* allocation) {
    return static_cast<std::byte*>(allocation);
}

}  // namespace

void* Heap::take(std::size_t bytes) {
    bytes = in_units(bytes);
    for (Gap** link = &gaps_; *link != nullptr; link = &(*link)->next) {
        Gap* gap = *link;
        if (gap->bytes < bytes) continue;
        *link = gap->bytes == bytes ? gap->next
                                    : new (bytes_at(gap) + bytes)
                                          Gap{gap->next, gap->bytes - bytes};
        used_ += bytes;
        return gap;
    }
    if (bytes > capacity_ - top_) throw std::bad_alloc();
    used_ += bytes;
    top_ += bytes;
    peak_ = std::max(peak_, top_);
    return memory_ + top_ - bytes;
}

void Heap::give_back(void* allocation, std::size_t bytes) {
    bytes = in_units(bytes);
    used_ -= bytes;
    std::byte* begin = bytes_at(allocation);
    std::byte* end = begin + bytes;

    Gap** link = &gaps_;
    while (*link != nullptr && bytes_at(*link) + (*link)->bytes < begin) link = &(*link)->next;
    // Coalesce with the adjacent gaps.
    for (; *link != nullptr && bytes_at(*link) <= end; *link = (*link)->next) {
        begin = std::min(begin, bytes_at(*link));
        end = std::max(end, bytes_at(*link) + (*link)->bytes);
    }
    if (end == memory_ + top_) {
        top_ = begin - memory_;
    } else {
        *link = new (begin) Gap{*link, static_cast<std::size_t>(end - begin)};
    }
}

Heap::Scope::Scope(Heap& heap) : outer_(std::exchange(current_heap, &heap)) {}

Heap::Scope::~Scope() {
    current_heap = outer_;
}

Heap* Heap::current() {
    return current_heap;
}

}  // namespace phasorblur::detail
