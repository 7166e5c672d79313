// Amounts of memory as people write them.
#pragma once

#include <optional>
#include <string>

namespace phasorblur::cli {

/// The bytes in a size such as "512M", "1.5 GiB" or "4gb". Units are powers of 1024.
std::optional<double> parse_size(const std::string& text);

/// Such as "1.5G". Rounds up, so that the text parses to enough.
std::string format_size(double bytes);

}  // namespace phasorblur::cli
