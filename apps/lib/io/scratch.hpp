#pragma once

#include <string>

#include "io/file_handle.hpp"

namespace phasorblur::io {

/// An empty, nameless file in $TMPDIR to write and read. Errors name `purpose`, the user's file.
FileHandle scratch_file(const std::string& purpose);

}  // namespace phasorblur::io
