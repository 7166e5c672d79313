#include "fence.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <catch2/catch.hpp>
#include <cstdlib>
#include <cstring>
#include <utility>
#include <vector>

namespace phasorblur::test {
namespace {

constexpr std::byte poison{0xFF};
constexpr std::byte guard{0xA5};
constexpr std::size_t reserved_bytes = std::size_t{1} << 28;

struct Part {
    std::byte* pages;
    std::byte* begin;
    std::byte* end;
    std::byte* pages_end;
};

// Parts are cut from one reservation, whose other pages all fault.
std::byte* reservation = nullptr;
std::size_t used = 0;
bool faults_after = false;
bool heap_is_fenced = false;
std::vector<Part> parts;
std::atomic<std::size_t> allocated{0};

void* allocate(std::size_t bytes, std::size_t alignment) {
    allocated += bytes;
    bytes = (bytes + alignment - 1) / alignment * alignment;
    if (heap_is_fenced) return fenced_bytes(bytes);
    void* allocation = std::aligned_alloc(alignment, std::max(bytes, alignment));
    return allocation != nullptr ? allocation : throw std::bad_alloc();
}

void release(void* allocation) {
    const std::less<const void*> before;
    if (reservation == nullptr || before(allocation, reservation) ||
        !before(allocation, reservation + reserved_bytes))
        std::free(allocation);
}

}  // namespace

std::byte* fenced_bytes(std::size_t bytes) {
    const bool was_fenced = std::exchange(heap_is_fenced, false);
    const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    const std::size_t room = (bytes / page + 1) * page;
    std::byte* pages = reservation + used + page;
    used += room + 4 * page;
    if (used > reserved_bytes || mprotect(pages, room, PROT_READ | PROT_WRITE) != 0)
        throw std::bad_alloc();
    std::byte* begin = faults_after ? pages + room - bytes : pages;
    std::fill_n(pages, room, guard);
    std::fill_n(begin, bytes, poison);
    parts.push_back({pages, begin, begin + bytes, pages + room});
    heap_is_fenced = was_fenced;
    return begin;
}

void run_fenced(const std::function<void(detail::Arena& arena)>& test) {
    for (const bool after : {false, true}) {
        void* fresh = mmap(reservation, reserved_bytes, PROT_NONE,
                           MAP_PRIVATE | MAP_ANONYMOUS | (reservation ? MAP_FIXED : 0), -1, 0);
        REQUIRE(fresh != MAP_FAILED);
        reservation = static_cast<std::byte*>(fresh);
        used = 0;
        parts.clear();
        faults_after = after;

        detail::Arena arena(fenced_bytes);
        test(arena);
        const auto intact = [](const Part& part) {
            const auto is_guard = [](std::byte byte) { return byte == guard; };
            return std::all_of(part.pages, part.begin, is_guard) &&
                   std::all_of(part.end, part.pages_end, is_guard);
        };
        REQUIRE(std::all_of(parts.begin(), parts.end(), intact));
    }
}

FenceHeap::FenceHeap() {
    heap_is_fenced = true;
}

FenceHeap::~FenceHeap() {
    heap_is_fenced = false;
}

std::size_t bytes_allocated_by(const std::function<void()>& call) {
    const std::size_t before = allocated;
    call();
    return allocated - before;
}

}  // namespace phasorblur::test

void* operator new(std::size_t bytes) {
    return phasorblur::test::allocate(bytes, alignof(std::max_align_t));
}
void* operator new(std::size_t bytes, const std::nothrow_t& /*tag*/) noexcept {
    return std::malloc(bytes);
}
void* operator new(std::size_t bytes, std::align_val_t alignment) {
    return phasorblur::test::allocate(bytes, static_cast<std::size_t>(alignment));
}
void operator delete(void* allocation) noexcept {
    phasorblur::test::release(allocation);
}
void operator delete(void* allocation, std::size_t /*bytes*/) noexcept {
    phasorblur::test::release(allocation);
}
void operator delete(void* allocation, std::align_val_t /*alignment*/) noexcept {
    phasorblur::test::release(allocation);
}
