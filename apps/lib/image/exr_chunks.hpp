#pragma once

#include "io/input_file.hpp"

namespace phasorblur::image {

/// Throws io::FileError if a part's first or last chunk holds fewer pixels than its header says.
/// OpenEXR's C++ library would make up the rest from whatever was in memory. The file's position
/// stays.
void check_chunk_sizes(io::InputFile& file, int part);

}  // namespace phasorblur::image
