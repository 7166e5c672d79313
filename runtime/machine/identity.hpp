// Tells one kind of processor from another.
#pragma once

#include <string>

namespace phasorblur::detail {

/// Its maker's name for it, and the instruction sets that run: words of printable ASCII, one space
/// apart, with no "#" or "=". On ARM under Linux it reads /proc/cpuinfo.
const std::string& processor_identity();

}  // namespace phasorblur::detail
