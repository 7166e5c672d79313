#include "cli/sizes.hpp"

#include <cctype>
#include <cmath>
#include <cstdlib>
#include <sstream>
#include <string_view>

namespace phasorblur::cli {
namespace {

constexpr std::string_view size_units = "BKMGT";

}  // namespace

std::optional<double> parse_size(const std::string& text) {
    char* rest = nullptr;
    const double count = std::strtod(text.c_str(), &rest);
    if (!std::isfinite(count) || count <= 0) return std::nullopt;
    std::string unit;
    for (; *rest != '\0'; ++rest) {
        if (*rest != ' ')
            unit += static_cast<char>(std::toupper(static_cast<unsigned char>(*rest)));
    }
    if (unit.empty() || unit == "B") return count;
    const std::size_t power = size_units.find(unit[0], 1);
    unit.erase(0, 1);
    if (power == std::string_view::npos || !(unit.empty() || unit == "B" || unit == "IB")) {
        return std::nullopt;
    }
    return count * std::pow(1024, power);
}

std::string format_size(double bytes) {
    std::size_t power = 0;
    for (; bytes >= 1024 && power + 1 < size_units.size(); bytes /= 1024) ++power;
    std::ostringstream text;
    text << std::ceil(bytes * 10) / 10 << size_units[power];
    return text.str();
}

}  // namespace phasorblur::cli
