// Keeps a plan within Options::max_bytes.
#pragma once

#include <algorithm>
#include <cstdint>

#include "base/checks.hpp"
#include "phasorblur/plan.hpp"

namespace phasorblur::detail {

/// Judges plans as they are tried, and remembers the smallest.
class MemoryLimit {
public:
    explicit MemoryLimit(const Options& options) : allowed_(options.max_bytes) {}

    [[nodiscard]] bool allows(std::size_t bytes) {
        least_ = std::min(least_, bytes);
        return bytes <= allowed_;
    }
    /// Throws the Error that says how much would have been enough.
    [[noreturn]] void refuse() const { refuse_bytes(least_, allowed_); }

private:
    std::size_t allowed_;
    std::size_t least_ = SIZE_MAX;
};

}  // namespace phasorblur::detail
