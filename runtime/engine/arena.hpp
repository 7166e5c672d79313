// Working memory, in one piece.
#pragma once

#include <cstddef>
#include <memory>

namespace phasorblur::detail {

/// Hands out consecutive parts of a block, each on a cache line. Without a block it only counts, so
/// the code that lays memory out is also the code that says how much is needed.
class Arena {
public:
    static constexpr std::size_t alignment = 64;

    Arena() = default;
    explicit Arena(std::byte* block) : block_(block) {}

    template <typename T>
    T* take(std::size_t count) {
        T* part = block_ != nullptr ? reinterpret_cast<T*>(block_ + used_) : nullptr;
        used_ += (count * sizeof(T) + alignment - 1) / alignment * alignment;
        return part;
    }

    [[nodiscard]] std::size_t used() const { return used_; }

private:
    std::byte* block_ = nullptr;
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
