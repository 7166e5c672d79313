#pragma once

#include <string>
#include <string_view>

namespace phasorblur::design {

/// The bytes of UTF-16 or UTF-32 text.
template <typename Unit>
std::string bytes_of(std::basic_string_view<Unit> text, bool big_endian) {
    std::string bytes;
    for (const Unit unit : text) {
        for (std::size_t i = 0; i < sizeof unit; ++i) {
            bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof unit - 1 - i : i));
        }
    }
    return bytes;
}

}  // namespace phasorblur::design
