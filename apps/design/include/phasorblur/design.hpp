// Kernel files and kernel design. Link phasorblur::design; the runtime needs none of this.
#pragma once

#include <string>
#include <string_view>

#include "phasorblur/error.hpp"
#include "phasorblur/export.hpp"
#include "phasorblur/kernel.hpp"

namespace phasorblur::design {

/// Reads the bytes of a kernel file, in UTF-8, UTF-16 or UTF-32. Throws Error with the cause if it
/// is malformed or the kernel cannot work.
PHASORBLUR_API Kernel parse_kernel(std::string_view file);

/// A kernel file, from which parse_kernel() gives back every digit.
PHASORBLUR_API std::string format_kernel(const Kernel& kernel);

}  // namespace phasorblur::design
