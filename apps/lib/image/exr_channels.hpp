// Finds the picture or a map among an OpenEXR file's channels, by the names that renderers give
// them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "image/reader.hpp"

namespace phasorblur::image {

struct ExrChannel {
    int part;
    std::string part_name;
    std::string name;
};

/// R, G and B, or Y, and then A if there is one; or a file's only channel. Empty if there is none.
std::vector<ExrChannel> find_picture_channels(const std::vector<ExrChannel>& all);

/// The alpha in a map's part: that of the picture there, or else its `A`.
std::optional<ExrChannel> find_alpha_for(const ExrChannel& map, std::vector<ExrChannel> all);

/// Whether it holds names, though it may look like a colour.
bool is_cryptomatte(const ExrChannel& channel);

/// The channels that suit the options best: none, one, or several with different names. Of those
/// with one name, the earliest counts.
std::vector<ExrChannel> find_map_channels(const std::vector<ExrChannel>& all,
                                          const ReadOptions& options);

}  // namespace phasorblur::image
