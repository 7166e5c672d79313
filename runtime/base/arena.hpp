// Working memory, in one piece.
#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>
#include <utility>

namespace phasorblur::detail {

/// Objects side by side in an arena.
template <typename T>
struct Span {
    T* first = nullptr;
    int count = 0;

    [[nodiscard]] T* begin() const { return first; }
    [[nodiscard]] T* end() const { return first + count; }
    T& operator[](std::ptrdiff_t i) const { return first[i]; }
};

/// A bump allocator whose allocations each start on a cache line. Without memory it only counts, so
/// the same code both lays out a stream and measures it. That code must not touch what it
/// allocates.
class Arena {
public:
    static constexpr std::size_t alignment = 64;
    /// Gives each allocation separate memory, so that a test can put guard pages around it.
    using Supplier = std::byte* (*)(std::size_t bytes);

    Arena() = default;
    explicit Arena(std::byte* memory) : memory_(memory) {}
    explicit Arena(Supplier supplier) : supplier_(supplier) {}

    static constexpr std::size_t whole_lines(std::size_t bytes) {
        return (bytes + alignment - 1) / alignment * alignment;
    }

    /// The bytes that lay_out(arena) allocates.
    template <typename LayOut>
    static std::size_t bytes_for(const LayOut& lay_out) {
        Arena counter;
        lay_out(counter);
        return counter.used_;
    }

    template <typename T>
    T* take(std::size_t count) {
        const std::size_t bytes = whole_lines(count * sizeof(T));
        const std::size_t offset = std::exchange(used_, used_ + bytes);
        if (supplier_ != nullptr) return reinterpret_cast<T*>(supplier_(bytes));
        return memory_ != nullptr ? reinterpret_cast<T*>(memory_ + offset) : nullptr;
    }

    /// An object that may itself allocate from the arena. Null if the arena only counts.
    template <typename T, typename... Arguments>
    T* make(Arguments&&... arguments) {
        if (T* address = take<T>(1)) return new (address) T(std::forward<Arguments>(arguments)...);
        const T counted(std::forward<Arguments>(arguments)...);
        return nullptr;
    }

    /// The objects make_one(0) to make_one(count - 1). Empty if the arena only counts.
    template <typename MakeOne>
    auto make_each(int count, const MakeOne& make_one) {
        using T = decltype(make_one(0));
        static_assert(std::is_trivially_destructible_v<T>);
        T* first = take<T>(count);
        for (int i = 0; i < count; ++i)
            first != nullptr ? (void)new (first + i) T(make_one(i)) : (void)make_one(i);
        return Span<T>{first, first != nullptr ? count : 0};
    }

    /// The results of one(arena) and other(arena), in the same memory.
    template <typename One, typename Other>
    auto overlay(const One& one, const Other& other) {
        Arena first(take<std::byte>(std::max(bytes_for(one), bytes_for(other))));
        Arena second = first;
        return std::pair{one(first), other(second)};
    }

private:
    std::byte* memory_ = nullptr;
    Supplier supplier_ = nullptr;
    std::size_t used_ = 0;
};

struct FreeAligned {
    void operator()(std::byte* memory) const {
        ::operator delete (memory, std::align_val_t{Arena::alignment});
    }
};
using AlignedMemory = std::unique_ptr<std::byte, FreeAligned>;

inline AlignedMemory allocate(std::size_t bytes) {
    return AlignedMemory(
        static_cast<std::byte*>(::operator new (bytes, std::align_val_t{Arena::alignment})));
}

}  // namespace phasorblur::detail
