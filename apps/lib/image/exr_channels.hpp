// Finds a map among an OpenEXR file's channels, by the names that renderers give them.
#pragma once

#include <string>
#include <vector>

#include "image/reader.hpp"

namespace phasorblur::image {

struct ExrChannel {
    int part;
    std::string part_name;
    std::string name;
};

/// The channels that suit the options best: none, one, or several with different names. Of those
/// with one name, the earliest counts.
std::vector<ExrChannel> find_map_channels(const std::vector<ExrChannel>& all,
                                          const ReadOptions& options);

}  // namespace phasorblur::image
