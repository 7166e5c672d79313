// Argument checks whose messages all read alike.
#pragma once

#include <array>
#include <cstdio>
#include <optional>
#include <string>

#include "phasorblur/error.hpp"
#include "phasorblur/image.hpp"

namespace phasorblur::detail {

/// A number as people write it, with a decimal point in any locale.
inline std::string to_text(double value) {
    std::array<char, 32> digits{};
    std::snprintf(digits.data(), digits.size(), "%.10g", value);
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

/// A view with pixels, of this width and, if one is given, this height.
inline void check_view(const char* name, ConstView view, int width,
                       std::optional<int> height = {}) {
    if (view.data == nullptr) refuse(std::string(name) + ": the data pointer is null");
    if (view.width != width || view.height < 0 || view.height != height.value_or(view.height)) {
        refuse(std::string(name) + ": " + to_text(view.width) + " x " + to_text(view.height) +
               " pixels do not fit the plan's " +
               (height ? to_text(width) + " x " + to_text(*height) : "width of " + to_text(width)));
    }
}

inline void check_chroma(const char* name, ConstView view, const Format& format) {
    if (!format.yuv || view.chroma.data != nullptr) return;
    refuse(std::string(name) + ": a chroma pointer is null");
}

inline void check_bytes(std::size_t needed, std::size_t allowed) {
    if (needed <= allowed) return;
    throw Error(Error::Code::memory_limit, "the blur needs " + std::to_string(needed) +
                                               " bytes of memory, but may use only " +
                                               std::to_string(allowed));
}

inline const Format& output_format_of(const Layout& layout) {
    return layout.output_format ? *layout.output_format : layout.format;
}

}  // namespace phasorblur::detail
