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

/// Hands out consecutive parts of a block, each on a cache line. Without a block it only counts, so
/// the code that lays memory out is also the code that says how much is needed. Such code must not
/// touch what it is given.
class Arena {
public:
    static constexpr std::size_t alignment = 64;
    /// Gives each part memory of its own, so that a test can fence it in.
    using Supplier = std::byte* (*)(std::size_t bytes);

    Arena() = default;
    explicit Arena(std::byte* block) : block_(block) {}
    explicit Arena(Supplier supplier) : supplier_(supplier) {}

    static constexpr std::size_t whole_lines(std::size_t bytes) {
        return (bytes + alignment - 1) / alignment * alignment;
    }

    /// What lay_out(arena) takes.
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
        return block_ != nullptr ? reinterpret_cast<T*>(block_ + offset) : nullptr;
    }

    /// An object that may take parts of its own. Null if the arena only counts.
    template <typename T, typename... Arguments>
    T* make(Arguments&&... arguments) {
        if (T* place = take<T>(1)) return new (place) T(std::forward<Arguments>(arguments)...);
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
    std::byte* block_ = nullptr;
    Supplier supplier_ = nullptr;
    std::size_t used_ = 0;
};

struct FreeBlock {
    void operator()(std::byte* block) const {
        ::operator delete (block, std::align_val_t{Arena::alignment});
    }
};
using Block = std::unique_ptr<std::byte, FreeBlock>;

inline Block allocate(std::size_t bytes) {
    return Block(
        static_cast<std::byte*>(::operator new (bytes, std::align_val_t{Arena::alignment})));
}

}  // namespace phasorblur::detail
