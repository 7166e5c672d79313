// Looks into text, and into the first bytes of files.
#pragma once

#include <cctype>
#include <cstddef>
#include <string>
#include <string_view>

namespace phasorblur::io {

inline bool has_at(std::string_view text, std::size_t offset, std::string_view part) {
    return offset <= text.size() && text.substr(offset, part.size()) == part;
}

inline bool starts_with(std::string_view text, std::string_view start) {
    return has_at(text, 0, start);
}

inline bool contains(std::string_view text, std::string_view part) {
    return text.find(part) != std::string_view::npos;
}

inline std::string in_lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower)
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    return lower;
}

/// Bytes by which a format is known.
struct Signature {
    std::size_t offset;
    std::string_view bytes;
    const char* name;
};

/// The name of the first signature that `head` has, or null.
template <typename Signatures>
const char* name_by_signature(std::string_view head, const Signatures& signatures) {
    for (const Signature& signature : signatures) {
        if (has_at(head, signature.offset, signature.bytes)) return signature.name;
    }
    return nullptr;
}

}  // namespace phasorblur::io
