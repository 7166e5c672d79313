// What translated kernels run on: registers, PTX's arithmetic, and memory that checks every access.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <map>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <vector>

namespace stand_in {

// A register holds its value's bits, padded with zeros.

template <typename T>
T as(std::uint64_t bits) {
    T value;
    std::memcpy(&value, &bits, sizeof value);
    return value;
}

template <typename T>
std::uint64_t bits_of(T value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof value);
    return bits;
}

// These are the operations where PTX differs from C++, or defines more.

inline std::uint32_t truncated(float value) {
    return value >= 0x1p32F ? UINT32_MAX : value > 0 ? static_cast<std::uint32_t>(value) : 0;
}

inline std::int64_t widened(std::int32_t value) {
    return value;
}
inline std::uint64_t widened(std::uint32_t value) {
    return value;
}

template <typename T>
T quotient(T dividend, T divisor) {
    return divisor == 0 ? -1 : dividend / divisor;
}

/// Like greatest(), it prefers a number to NaN.
template <typename T>
T least(T one, T other) {
    return other < one || std::isnan(one) ? other : one;
}

template <typename T>
T greatest(T one, T other) {
    return other > one || std::isnan(one) ? other : one;
}

template <typename T>
T bits_flipped(T value) {
    if constexpr (std::is_same_v<T, bool>) {
        return !value;
    } else {
        return ~value;
    }
}

template <typename T>
T shifted_left(T value, std::uint32_t count) {
    return count < 8 * sizeof(T) ? value << count : 0;
}

template <typename T>
T shifted_right(T value, std::uint32_t count) {
    return count < 8 * sizeof(T) ? value >> count : value >> (8 * sizeof(T) - 1) >> 1;
}

template <typename T>
T bit_field(T value, std::uint32_t first, std::uint32_t count) {
    static_assert(std::is_unsigned_v<T>, "a signed field would need its sign extended");
    return shifted_right(value, first) & (shifted_left(T{1}, count) - 1);
}

template <typename T>
T selected(T if_set, T otherwise, T predicate) {
    return bits_of(predicate) != 0 ? if_set : otherwise;
}

/// A kernel did what a GPU would fault on, or would give no sure result for.
struct Fault : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Allocation {
    [[nodiscard]] bool holds(std::uint64_t address, std::size_t count) const {
        return address - start < size && count <= size - (address - start);
    }
    [[nodiscard]] std::byte* at(std::uint64_t address) const { return &bytes[address - start]; }

    std::uint64_t start;
    std::size_t size;
    std::unique_ptr<std::byte[]> bytes;
};

/// Its addresses are not the host's, so that host code which follows one faults.
struct GlobalMemory {
    /// Null unless all of these bytes lie in one allocation.
    [[nodiscard]] const Allocation* find(std::uint64_t address, std::size_t count) const {
        auto after = by_start.upper_bound(address);
        if (after == by_start.begin()) return nullptr;
        const Allocation& allocation = (--after)->second;
        return allocation.holds(address, count) ? &allocation : nullptr;
    }

    std::map<std::uint64_t, Allocation> by_start;
};

struct Thread {
    std::array<std::uint32_t, 3> index;
    std::vector<std::uint64_t> registers;
};

/// A work group, which CUDA calls a block. Its threads run in turn from one barrier to the next.
class Group {
public:
    Group(const GlobalMemory& global, std::size_t shared_bytes, void** kernel_arguments)
        : arguments(kernel_arguments), global_(global), shared_(shared_bytes / 4) {}

    void start(std::array<std::uint32_t, 3> group_index) {
        index = group_index;
        std::fill(shared_.begin(), shared_.end(), SharedWord{});
    }
    void pass_barrier() { first_turn_ = turn_ + 1; }
    void switch_thread() { ++turn_; }

    std::uint32_t load_global(std::uint64_t address) {
        std::uint32_t value = 0;
        std::memcpy(&value, global_word(address), 4);
        return value;
    }
    void store_global(std::uint64_t address, std::uint32_t value) {
        std::memcpy(global_word(address), &value, 4);
    }

    std::uint32_t load_shared(std::uint64_t address) {
        SharedWord& word = shared_word(address);
        check_order(word.written);
        if (word.first_read < first_turn_) word.first_read = turn_;
        return word.value;
    }
    void store_shared(std::uint64_t address, std::uint32_t value) {
        SharedWord& word = shared_word(address);
        check_order(word.written);
        check_order(word.first_read);
        word.written = turn_;
        word.value = value;
    }

    std::array<std::uint32_t, 3> index = {};
    void** arguments;

private:
    /// With the turns in which it was last written, and first read since a barrier.
    struct SharedWord {
        std::uint32_t value = UINT32_MAX;  ///< NaN, so that an unwritten word shows in the picture.
        std::uint64_t written = 0;
        std::uint64_t first_read = 0;
    };

    /// Only a barrier orders one thread's access after another's.
    void check_order(std::uint64_t earlier_turn) const {
        if (earlier_turn >= first_turn_ && earlier_turn != turn_)
            throw Fault("data race in shared memory");
    }

    SharedWord& shared_word(std::uint64_t address) {
        if (address % 4 != 0 || address / 4 >= shared_.size())
            throw Fault("Invalid address in shared memory");
        return shared_[address / 4];
    }

    std::byte* global_word(std::uint64_t address) {
        if (latest_ == nullptr || !latest_->holds(address, 4)) latest_ = global_.find(address, 4);
        if (latest_ == nullptr || address % 4 != 0) throw Fault("Invalid address in global memory");
        return latest_->at(address);
    }

    const GlobalMemory& global_;
    const Allocation* latest_ = nullptr;
    std::vector<SharedWord> shared_;
    std::uint64_t turn_ = 0;        ///< Counts the times that a thread has been run.
    std::uint64_t first_turn_ = 1;  ///< Since the last barrier.
};

/// In place of a barrier's number, which counts from 1.
inline constexpr int finished = 0;

struct Kernel {
    std::string_view ptx;
    std::string_view entry;
    std::size_t registers;
    /// Runs a thread from a barrier, or with 0 from its start, and returns the next that it meets.
    int (*run)(Group& group, Thread& thread, int barrier);
};

/// translate_ptx.py defines it.
extern const std::vector<Kernel> kernels;

}  // namespace stand_in
