#include "io/errors.hpp"

#include <cerrno>
#include <system_error>

namespace phasorblur::io {

void throw_errno(const std::string& file, const char* action) {
    const int code = errno;
    throw FileError(file, std::string(action) + ": " + std::generic_category().message(code));
}

std::string printable(std::string_view text) {
    constexpr std::string_view digits = "0123456789abcdef";
    std::string shown;
    for (const char c : text) {
        const auto byte = static_cast<unsigned char>(c);
        if (byte >= ' ' && byte != 0x7f) {
            shown += c;
        } else {
            shown += {'\\', 'x', digits[byte / 16], digits[byte % 16]};
        }
    }
    return shown;
}

}  // namespace phasorblur::io
