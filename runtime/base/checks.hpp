// Argument checks whose messages all read alike.
#pragma once

#include <array>
#include <cstdio>
#include <string>

#include "phasorblur/error.hpp"

namespace phasorblur::detail {

/// A number as people write it, with a decimal point in any locale.
inline std::string to_text(double value, int precision = 10) {
    std::array<char, 32> digits{};
    std::snprintf(digits.data(), digits.size(), "%.*g", precision, value);
    std::string text = digits.data();
    if (const auto comma = text.find(','); comma != std::string::npos) text[comma] = '.';
    return text;
}

[[noreturn]] inline void refuse(const std::string& message) {
    throw Error(Error::Code::invalid_argument, message);
}

/// Refuses NaN too.
inline void check_range(const char* name, double value, double least, double most,
                        Error::Code code = Error::Code::invalid_argument) {
    if (value >= least && value <= most) return;
    throw Error(code, std::string(name) + " is " + to_text(value) + ", but must be from " +
                          to_text(least) + " to " + to_text(most));
}

[[noreturn]] inline void refuse_bytes(std::size_t needed, std::size_t allowed) {
    throw Error(Error::Code::memory_limit,
                "the blur needs " + std::to_string(needed) + " bytes of memory, but may use only " +
                    std::to_string(allowed),
                needed);
}

inline void check_bytes(std::size_t needed, std::size_t allowed) {
    if (needed > allowed) refuse_bytes(needed, allowed);
}

}  // namespace phasorblur::detail
