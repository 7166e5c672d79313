#pragma once

#include <filesystem>
#include <string>

namespace phasorblur::io {

/// Every name reaches std::filesystem through this. MinGW would otherwise take UTF-8 for Latin-1.
inline std::filesystem::path path_of(const std::string& name) {
    return std::filesystem::u8path(name);
}

}  // namespace phasorblur::io
