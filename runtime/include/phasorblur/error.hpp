#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

#include "phasorblur/export.hpp"

namespace phasorblur {

/// What the library throws, besides std::bad_alloc. The message names the cause and, for an
/// argument, its legal range. The library never aborts, prints or exits.
class PHASORBLUR_API Error : public std::runtime_error {
public:
    enum class Code {
        invalid_argument,  ///< A value is out of range, or does not fit the plan.
        invalid_kernel,    ///< The kernel is malformed or cannot work.
        unsupported,       ///< This machine or build lacks what was asked for.
        memory_limit,      ///< The job needs more than Options::max_bytes.
        invalid_state,     ///< A call came out of order.
        internal,          ///< A pipeline or the operating system failed.
        invalid_tuning,    ///< A tuning file is malformed or cannot be read.
        invalid_options,   ///< Options by name are unknown, are missing, or do not go together.
    };

    Error(Code code, const std::string& message, std::size_t bytes_needed = 0)
        : std::runtime_error(message), code_(code), bytes_needed_(bytes_needed) {}

    [[nodiscard]] Code code() const noexcept { return code_; }
    /// If a plan or a stream was allowed too little memory, the least that would do; or else 0.
    [[nodiscard]] std::size_t bytes_needed() const noexcept { return bytes_needed_; }

private:
    Code code_;
    std::size_t bytes_needed_;
};

}  // namespace phasorblur
